# Hits against the size of the roadside caches, for four eviction policies and Belady's bound.
base: roadside
set: {measure.belady: true}
vary:
  cache.policy: [lru, lfu, fifo, s3-fifo]
  cache.percent: [1, 2, 5, 10, 20]
seeds: 5
