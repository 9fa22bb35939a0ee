# DCIM against a fixed TTL, polling and SSUM. The paper gives no scenario.
base: appc-paper
vary:
  scheme: [dcim, ttl, poll, ssum]
  nodes: [50, 100]
  routing: [aodv, ideal]
seeds: 30
