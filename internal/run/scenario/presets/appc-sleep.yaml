# APPC with the keys under which its members sleep well. docs/sleep.md describes it.
scheme: appc
nodes: 120
radio: {power_save: early, window: 20ms}
aodv: {variant: local}
energy: {model: states, initial: 200J}
appc: {heads_keep: true}
cluster:
  backbone: true
  hello_interval: 2s
  lookahead: 4s # two hellos, as by default
  handover_lead: 20 # joules, which a head uses in about half a minute
