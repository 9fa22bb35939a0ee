# Figures 5 to 7 of the APPC paper. It names neither its routing nor FCPP's lease, so both readings of each are run.
base: appc-paper
vary:
  scheme: [appc, fcpp, cbcct]
  nodes: [20, 40, 60, 80, 100, 120]
  routing: [aodv, ideal]
  fcpp.lease: [auto, 19s]
seeds: 30
