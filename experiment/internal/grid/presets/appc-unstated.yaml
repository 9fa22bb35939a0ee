# How APPC's result depends on the values that its paper leaves out.
base: appc-paper
vary:
  scheme: [appc, fcpp, cbcct]
  workload.items: [5, 20, 100]
  workload.zipf: [0, 0.8, 1.2]
  routing: [aodv, ideal]
  fcpp.lease: [auto, 19s]
seeds: 30
