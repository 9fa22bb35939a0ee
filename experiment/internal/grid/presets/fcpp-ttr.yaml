# FCPP against pull with TTR, over δ and p. The paper gives no scenario. With one item a node's
# queries for it outnumber its updates, so that FCPP leases; with 20 they do not, and it polls.
base: appc-paper
vary:
  scheme: [ttr, fcpp]
  consistency.delta: [2s, 5s, 10s, 20s]
  consistency.probability: [0.7, 0.9, 1]
  workload.items: [1, 20]
  routing: [aodv, ideal]
seeds: 30
