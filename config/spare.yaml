# Four drones on post and a fifth that relieves them in turn:
#   swarm-planner demo --config config/spare.yaml
# The batteries last 150 s, so that there is something to see. For real drones, drop
# `capacity` and `service_time`: a Crazyflie's own figures then stand in.

duration: 3600  # 120 s in the air

energy:
  enabled: true
  spares: 1
  capacity: 0.329  # Wh, which is 150 s at a Crazyflie's 7.9 W
  service_time: 4  # s for a swap

virtual:
  flight_time: 150
