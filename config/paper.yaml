# The study of Cui et al. (arXiv 2307.02988): Table II and figs. 6 and 7. See docs/paper.md.
#   swarm-planner compare --config config/paper.yaml
# Every setting that is not given here is at its default, which is the paper's Table I.

study:
  # Without trace files: 10 traces from each of the paper's three models.
  models: [random-waypoint, smooth, slaw]
  sweeps:
    # Table I prints 60 s, but the distances of Table II fit 600 s. Both are run.
    Table II, rotating every 600 s:
      ferry.planner: [tsp, binary, circular, random-waypoint, none]
      ferry.rotation_interval: 600
    Table II, rotating every 60 s:
      ferry.planner: [tsp, binary]
      ferry.rotation_interval: 60
    Table II, rotating 60 s after all have arrived:
      ferry.planner: [tsp, binary]
      ferry.timing: dwell
      ferry.rotation_interval: 60
    Figs. 6 and 7, over the number of UAVs:
      ferry.planner: tsp
      ferry.rotation_interval: 600
      fleet.size: [4, 7, 10, 15, 20]
    Figs. 6 and 7, over the rotation interval:
      ferry.planner: tsp
      ferry.rotation_interval: [60, 300, 600, 1200, 2400]
