# Figure 5 of the R-SIP paper: 10 to 50 updates a second over 3,000 items, for 100 s in place of 1,000 s.
# Until R-SIP's source has seen an item's interval, it assumes the shortest of them.
base: rsip-paper
set: {duration: 100s, rsip.period: 60s}
vary:
  scheme: [ssum, rsip]
  workload.update_interval: [300s, 150s, 100s, 75s, 60s]
seeds: 30
