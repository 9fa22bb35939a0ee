# Cars without caches on 2 km of highway, and four roadside units with a cache and a wire. docs/roadside.md describes it.
scheme: onpath
duration: 300s
warmup: 60s
area: {width: 2000, height: 40}
groups:
  - {name: server, at: [[1000, 40]]}
  - {name: units, at: [[250, 0], [750, 0], [1250, 0], [1750, 0]], workload.query_interval: 0}
  - {name: cars, count: 30, cache.items: 0}
backhaul: {group: units, proxy: true}
mobility: {model: highway, speed: [72km/h, 108km/h]}
cache: {size: 25KB} # 50 items
workload:
  items: 1000
  query_interval: 1s
  update_interval: 0
  drift: {every: 30s, items: 5}
onpath: {lifetime: 1h} # no item changes, so copies leave only by eviction
radio:
  model: sinr
  standard: 802.11p
  bitrate: 6Mbps
  basic_rate: 6Mbps
  power: 20dBm
  path_loss: {exponent: 2.2, reference: 47.86} # free space over the first metre, at 5.9 GHz
  nakagami: 3
energy:
  model: states
  initial: 1000kJ # a car's radio never runs out
