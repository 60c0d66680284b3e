# The demo's settings. Whatever is not here keeps the default that `swarm-planner settings` prints.
# Lengths and times are the city's, except under `flight`.

duration: 1800  # 60 s in the air at scale.time 30

scale:
  space: 1000
  time: 30

fleet:
  size: 4
  speed: 20  # 0.6 m/s in the arena

coverage:
  range: 500

ferry:
  planner: binary
  priority: 0.75  # under adaptive; at 0.5 the first errands are not worth it until the minute is nearly up
  timing: dwell
  rotation_interval: 60
  arrival_radius: 120

energy:
  airframe: crazyflie  # once energy.enabled is set; see spare.yaml

dtn:
  range: 200

flight:
  arena: [-2, -2, 2, 2]
  height: 0.6
