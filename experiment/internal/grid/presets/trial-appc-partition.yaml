# APPC's availability when half of the nodes lose the source, for half of δ and for over twice δ. The paper claims
# availability in partitions, but measures none. The rest is as in trial-appc.
# The last two points, with fading and OLSR, were added after the first results.
base: appc-paper
set: {duration: 120s, warmup: 20s, workload.retry: 5s, measure.availability: true}
points:
  - {faults: [{kind: partition, at: 60s, for: 9s, nodes: [25-49]}]}
  - {faults: [{kind: partition, at: 60s, for: 40s, nodes: [25-49]}]}
  - {radio.model: sinr, radio.nakagami: 3, faults: [{kind: partition, at: 60s, for: 9s, nodes: [25-49]}]}
  - {routing: olsr, olsr.variant: ns3, faults: [{kind: partition, at: 60s, for: 9s, nodes: [25-49]}]}
vary:
  scheme: [appc, fcpp, cbcct, ttr]
seeds: 30
