# SSUM with replication, at the ends of each range. The paper gives no scenario; the conditions are those of trial-dcim.
# For the threshold, updates are so frequent that the hot items' ratios lie between its values, and the threshold for
# congestion is out of play. "Practically unaffected" is taken as a rise of at most a tenth.
# Retries stay on, since the paper speaks of repeated queries (section 4.3). The last four points were added after the first results.
base: appc-paper
set:
  scheme: ssum-replica
  duration: 200s
  warmup: 80s
  routing: ideal
  backhaul: {access_points: [[100, 500]], delay: 40ms}
points:
  - {nodes: 40}
  - {nodes: 100}
  - {workload.query_interval: 10s}
  - {workload.query_interval: 2.5s}
  - {ssum-replica.threshold: 0.25, workload.update_interval: 2s, ssum-replica.congested_delay: 1h}
  - {ssum-replica.threshold: 0.75, workload.update_interval: 2s, ssum-replica.congested_delay: 1h}
  - {nodes: 40, radio.model: sinr, radio.nakagami: 3}
  - {nodes: 100, radio.model: sinr, radio.nakagami: 3}
  - {nodes: 40, routing: olsr, olsr.variant: ns3}
  - {nodes: 100, routing: olsr, olsr.variant: ns3}
  - {workload.query_interval: 10s, radio.model: sinr, radio.nakagami: 3}
  - {workload.query_interval: 2.5s, radio.model: sinr, radio.nakagami: 3}
  - {workload.query_interval: 10s, routing: olsr, olsr.variant: ns3}
  - {workload.query_interval: 2.5s, routing: olsr, olsr.variant: ns3}
seeds: 30
