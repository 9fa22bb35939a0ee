# SSUM with and without replication, over the request rate. The paper gives no scenario.
base: appc-paper
vary:
  scheme: [ssum, ssum-replica]
  workload.query_interval: [10s, 5s, 2.5s]
  routing: [aodv, ideal]
seeds: 30
