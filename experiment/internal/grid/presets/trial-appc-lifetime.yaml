# How long batteries last under APPC, by election rule and under both energy models. The paper claims less energy, but
# measures none. The batteries are so small that half run out; the rest is as in trial-appc. "eager" is the paper's rule
# for a handover taken literally.
# The last two points, with fading and OLSR, were added after the first results.
base: appc-paper
set:
  duration: 400s
  workload.retry: 5s
  variants:
    eager: {scheme: appc, cluster.handover_margin: 0}
    by-id: {scheme: appc, cluster.election: lowest-id}
    by-degree: {scheme: appc, cluster.election: degree}
points:
  - {energy.model: radio, energy.initial: [2, 4]}
  - {energy.model: states, energy.initial: [40, 80]}
  - {radio.model: sinr, radio.nakagami: 3, energy.model: radio, energy.initial: [2, 4]}
  - {routing: olsr, olsr.variant: ns3, energy.model: radio, energy.initial: [2, 4]}
vary:
  scheme: [appc, eager, by-id, by-degree, fcpp, cbcct]
seeds: 30
