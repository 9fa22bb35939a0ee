# FCPP against pull with TTR. The paper gives no scenario. Its model has one item behind an access point, and counts hops
# but no route searches. The claim is "up to", so updates are rare, which suits a lease. The warm-up lets the source
# learn the rates, and the nodes earn their allowance. Each point after the first varies one condition.
# The last point was added after the first results. The paper names no retries, so there the first would come at the timeout.
base: appc-paper
set:
  duration: 600s
  warmup: 200s
  routing: ideal
  backhaul.access_points: [[100, 500]]
  workload: {items: 1, update_interval: 200s}
  consistency: {delta: 5s, probability: 0.9}
points:
  - {consistency.probability: 0.9}
  - {consistency.probability: 0.7}
  - {consistency.probability: 1}
  - {consistency.delta: 2s}
  - {consistency.delta: 20s}
  - {workload.update_interval: 20s}
  - {workload.update_interval: 5s}
  - {routing: aodv}
  - {radio.model: sinr, radio.nakagami: 3}
  - {routing: olsr, olsr.variant: ns3}
  - {workload.retry: 5s}
vary:
  scheme: [fcpp, ttr]
seeds: 30
