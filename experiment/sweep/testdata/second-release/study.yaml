# Release 1b26dce swept this into study.db, and exported that as runs.csv. Neither is ever rewritten.
set: {duration: 20s, warmup: 15s, nodes: 8, area.width: 900, area.height: 300, workload.query_interval: 2s}
vary:
  scheme: [appc, ttl]
  routing: [aodv, olsr]
seeds: 2
