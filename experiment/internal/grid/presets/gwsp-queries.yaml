# GWSP against pull with TTR, over the query rate. The paper gives no scenario.
base: appc-paper
vary:
  scheme: [ttr, gwsp]
  workload.query_interval: [2s, 5s, 10s, 20s, 40s]
  workload.items: [1, 20]
  routing: [aodv, ideal]
seeds: 30
