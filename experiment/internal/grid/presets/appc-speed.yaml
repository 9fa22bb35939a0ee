# Figures 8 to 10 of the APPC paper.
base: appc-paper
vary:
  scheme: [appc, fcpp, cbcct]
  mobility.speed: [2, 5, 7, 10, 12, 15]
  routing: [aodv, ideal]
  fcpp.lease: [auto, 19s]
seeds: 30
