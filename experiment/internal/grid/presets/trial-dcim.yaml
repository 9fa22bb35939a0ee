# DCIM against its paper's rivals. The paper gives no scenario. It has a server behind an access point and a routing that
# knows all distances. Its fixed TTL and its polling run on the same directories, so they are variants of DCIM here; "ttl"
# is a private cache, which the paper does not try. Each point after the first varies one condition. The relays have
# smaller batteries than all other nodes, so that none is elected.
# The last point was added after the first results. The paper names no retries, so there the first would come at the timeout.
base: appc-paper
set:
  duration: 200s
  warmup: 80s
  routing: ideal
  backhaul: {access_points: [[100, 500]], delay: 40ms}
  variants:
    fixed-ttl: {scheme: dcim, ttl_min: 18s, ttl_max: 18s, prefetch: false, piggyback: false}
    polling: {scheme: dcim, ttl_min: 1ms, ttl_max: 1ms, prefetch: false, piggyback: false}
points:
  - {workload.updates: poisson}
  - {workload.updates: periodic}
  - {backhaul.access_points: [[2500, 500]], nodes: 58, groups: [{name: relays, at: [[900, 500], [1100, 500], [1300, 500], [1500, 500], [1700, 500], [1900, 500], [2100, 500], [2300, 500]], energy.initial: 450, workload.query_interval: 0}]}
  - {radio.model: sinr, radio.nakagami: 3}
  - {routing: olsr, olsr.variant: ns3}
  - {workload.retry: 5s}
vary:
  scheme: [dcim, fixed-ttl, polling, ssum, uir, ttl]
seeds: 30
