# Figure 4 of the R-SIP paper: 5 to 30 requests a minute, for 100 s in place of 1,000 s.
base: rsip-paper
set: {duration: 100s}
vary:
  scheme: [ssum, rsip]
  workload.query_interval: [12s, 6s, 4s, 3s, 2.4s, 2s]
seeds: 30
