# SSUM's threshold for replication. Updates are frequent, so that the hot items' ratios of updates
# to requests lie among the thresholds. The one for congestion is out of play.
base: appc-paper
set: {workload.update_interval: 2s, ssum-replica.congested_delay: 1h}
vary:
  scheme: [ssum, ssum-replica]
  ssum-replica.threshold: [0.25, 0.5, 0.75]
seeds: 30
