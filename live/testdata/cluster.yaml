# A cluster of live hopcache nodes. Each needs this file and the secret.

format: 1                              # The version of this file's format
id: 00000000-0000-4000-8000-000000000000 # The stores belong to it
epsilon: 20ms                          # The most by which any two clocks differ
write_timeout: 30s                     # How long a put or a delete may wait; keep it above the scheme's lease
multicast: "[ff02::114]:7399"          # The group for nodes that have interfaces

settings:
  scheme: lease                        # The caching scheme; hopcache schemes lists them
  workload.timeout: 5s                 # A query that has no answer after this time has failed
  workload.retry: 500ms                # Wait before an unanswered message is first sent again; later waits are longer
  cache.size: 16MB                     # Size of each node's cache; only the bytes of items count
  cache.policy: lru                    # Which copy a full cache evicts (lru, lfu, fifo, sieve, s3-fifo, gdsf, random)
  cache.admission: all                 # Which new copies a cache takes in; lcd takes those from one hop away, and probcache favours the caches near the asker (all, lcd, chance, probcache)
  cache.chance.p: 0.2                  # The chance that a cache takes in a new copy
  cache.probcache.window: 10           # T_tw: the chance that a cache takes in a new copy is inversely proportional to this
  consistency.level: strong            # For schemes that offer the choice: no stale answer, none staler than δ, or no bound (strong, delta, weak)
  consistency.delta: 18s               # δ: how stale an answer may be
  consistency.probability: 1           # p: the share of answers that must be at most δ stale
  lease.duration: 2s                   # l: the length of a lease, and so the longest that an update waits

# A node broadcasts to all others, unless it has neighbours: [NAME, ...] or interfaces: [wlan0, ...].
nodes:
  - {id: 0, name: base, address: "10.0.0.1:7400", owner: true, no_cache: true, neighbours: [1, 2]}
  - {id: 1, name: n1, address: "[fd00::2]:7400", cache_size: 2MB, energy: 50J, interfaces: ["wlan0"]}
  - {id: 2, name: "null", address: "rover.local:7400"}
