# APPC against FCPP and CBCCT, at the ends and the middle of figures 5 to 10. The conditions are the paper's Table 2, with
# its 100 s counted after a warm-up. The paper has no retries, so the first would come at the timeout. It used ns-2 and
# names no routing, so this is ns-2's AODV. The points from the seventh on each vary one condition.
# The last point was added after the first results. The paper does not give FCPP's lease, and under this load FCPP itself
# chooses to have none most of the time. There it always has the longest that keeps δ.
base: appc-paper
set: {duration: 120s, warmup: 20s, workload.retry: 5s}
points:
  - {nodes: 50}
  - {nodes: 20}
  - {nodes: 70}
  - {nodes: 120}
  - {mobility.speed: 2}
  - {mobility.speed: 15}
  - {workload.retry: 500ms}
  - {routing: ideal}
  - {energy.model: states}
  - {radio.model: sinr, radio.nakagami: 3}
  - {routing: olsr, olsr.variant: ns3}
  - {fcpp.lease: 19s}
vary:
  scheme: [appc, fcpp, cbcct]
seeds: 30
