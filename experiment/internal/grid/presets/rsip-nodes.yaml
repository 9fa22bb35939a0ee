# Figure 3 of the R-SIP paper, at four of its seven sizes, and for 100 s in place of 1,000 s.
base: rsip-paper
set: {duration: 100s}
vary:
  scheme: [ssum, rsip]
  nodes: [50, 100, 150, 200]
  routing: [aodv, ideal]
seeds: 30
