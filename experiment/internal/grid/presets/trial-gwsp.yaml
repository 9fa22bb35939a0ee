# GWSP against pull with TTR. The paper gives no scenario. It assumes a routing that knows all distances, and a server
# behind an access point at the edge; its rule is for one item. The first three points are query rates, of which the
# claim on delay is for the lowest. The others each vary one condition. The relays' batteries are as in trial-dcim.
# The last two points were added after the first results. One is there since a push gains most where the pull that it saves
# is dear. The other has no retries, since the paper names none: the first would come at the timeout.
base: appc-paper
set:
  duration: 400s
  warmup: 100s
  routing: ideal
  backhaul: {access_points: [[100, 500]], delay: 40ms}
  workload: {items: 1, query_interval: 20s}
points:
  - {workload.query_interval: 20s}
  - {workload.query_interval: 5s}
  - {workload.query_interval: 2s}
  - {backhaul.access_points: [[2500, 500]], nodes: 58, groups: [{name: relays, at: [[900, 500], [1100, 500], [1300, 500], [1500, 500], [1700, 500], [1900, 500], [2100, 500], [2300, 500]], energy.initial: 450, workload.query_interval: 0}]}
  - {routing: aodv}
  - {radio.model: sinr, radio.nakagami: 3}
  - {routing: olsr, olsr.variant: ns3}
  - {workload.query_interval: 5s, backhaul.access_points: [[2500, 500]], nodes: 58, groups: [{name: relays, at: [[900, 500], [1100, 500], [1300, 500], [1500, 500], [1700, 500], [1900, 500], [2100, 500], [2300, 500]], energy.initial: 450, workload.query_interval: 0}]}
  - {workload.retry: 5s}
vary:
  scheme: [gwsp, ttr]
seeds: 30
