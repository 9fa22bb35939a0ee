# How much of APPC's result is the cold start: empty caches, no routes, and the first election.
base: appc-paper
vary:
  scheme: [appc, fcpp, cbcct]
  warmup: [0s, 20s]
  fcpp.lease: [auto, 19s]
seeds: 30
