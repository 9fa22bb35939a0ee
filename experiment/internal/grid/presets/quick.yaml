# A first sweep: what APPC gains over no cache as the network grows.
base: appc-paper
vary:
  scheme: [appc, none]
  nodes: [20, 40, 60]
seeds: 5
