# Four Crazyflies on one Crazyradio, in Crazyswarm2's format. Copy it, and set each uri and position.
fileversion: 3

robots:
  cf1:
    enabled: true
    uri: radio://0/80/2M/E7E7E7E701
    initial_position: [-0.5, -0.5, 0.0]
  cf2:
    enabled: true
    uri: radio://0/80/2M/E7E7E7E702
    initial_position: [0.5, -0.5, 0.0]
  cf3:
    enabled: true
    uri: radio://0/80/2M/E7E7E7E703
    initial_position: [-0.5, 0.5, 0.0]
  cf4:
    enabled: true
    uri: radio://0/80/2M/E7E7E7E704
    initial_position: [0.5, 0.5, 0.0]
