# R-SIP against SSUM under the paper's Table 1, for its 1,000 s, of which the first 200 fill the caches. SSUM assumes a
# routing that knows all distances. After the table's own point come the ends of figures 5, 4 and 3, and two variations.
# The paper's source knows each item's next refresh, so rsip.period is the update interval.
# The last point was added after the first results. The paper names no retries, so there the first would come at the timeout.
base: rsip-paper
set: {warmup: 200s, routing: ideal, rsip.period: 15s}
points:
  - {nodes: 50}
  - {workload.update_interval: 300s, rsip.period: 300s}
  - {workload.update_interval: 60s, rsip.period: 60s}
  - {workload.query_interval: 2s}
  - {nodes: 200}
  - {radio.model: sinr, radio.nakagami: 3}
  - {routing: olsr, olsr.variant: ns3}
  - {workload.retry: 5s}
vary:
  scheme: [rsip, ssum]
seeds: 30
