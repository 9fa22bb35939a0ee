# What each scheme costs in the default scenario, and how stale its answers are.
base: appc-paper
set: {aodv.variant: local}
vary:
  scheme: [ripple, appc, cbcct, fcpp, fcpp-gossip, poll, lease, push-ack, ttl, adaptive-ttl, ttr, gwsp,
    cachedata, cachepath, hybridcache, rsip, onpath, coacs, ssum, ssum-replica, dcim, uir, none]
seeds: 10
