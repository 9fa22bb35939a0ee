# SSUM with and without replication, as the network grows. The paper gives no scenario.
base: appc-paper
vary:
  scheme: [ssum, ssum-replica]
  nodes: [40, 70, 100]
  routing: [aodv, ideal]
seeds: 30
