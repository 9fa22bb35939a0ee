# Lifetime against latency, for APPC and its rivals, always on and under power save. All have the same window and routing.
# Each run lasts until most batteries are empty, and the queries of dead nodes fail. So read success from
# availability, or from the series before the first death.
base: appc-sleep
set:
  duration: 1500s
  energy.sleep: 0.033
  measure: {every: 50s, availability: true}
vary:
  scheme: [appc, cachedata, ripple]
  radio.power_save: ["off", standard, early]
  cluster.backbone: [true, false]
  cluster.election: [energy, lowest-id]
seeds: 30
