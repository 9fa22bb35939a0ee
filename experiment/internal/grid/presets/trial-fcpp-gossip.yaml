# FCPP with and without gossip among the caching nodes. The paper says that gossip keeps copies consistent when messages
# are missed; it claims no saving over plain FCPP. The conditions are those of trial-fcpp. Gossip passes updates on, so all
# points but the first have more of them. The third has a longer δ, for which a copy from a peer may last.
# The last two points were added after the first results, in which ideal routing lost so few invalidations that gossip had
# nothing to mend. The first of them, with ns-2's AODV, was chosen for the verdict before it ran.
base: appc-paper
set:
  duration: 600s
  warmup: 200s
  routing: ideal
  backhaul.access_points: [[100, 500]]
  workload: {items: 1, update_interval: 200s}
  consistency: {delta: 5s, probability: 0.9}
points:
  - {workload.update_interval: 200s}
  - {workload.update_interval: 20s}
  - {workload.update_interval: 20s, consistency.delta: 20s}
  - {workload.update_interval: 20s, routing: aodv}
  - {workload.update_interval: 20s, routing: olsr, olsr.variant: ns3}
vary:
  scheme: [fcpp-gossip, fcpp]
seeds: 30
