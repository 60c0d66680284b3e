# A rehearsal of what goes wrong, on virtual drones:
#   swarm-planner demo --config config/faults.yaml
# `at` is seconds after the first take-off; without it a fault is there from the start.
# Without `duration` a fault lasts for good, and without `drone` it strikes every drone.
# docs/virtual-drones.md describes each kind, and docs/failsafes.md the responses.

virtual:
  faults:
    # The swarm flies on through these.
    - {kind: packet_loss, at: 5, duration: 5, share: 0.2}
    - {kind: battery_sag, drone: cf1, at: 8, duration: 2, volts: 0.7}
    - {kind: delay, drone: cf2, at: 11, duration: 4, seconds: 0.1}
    - {kind: gust, at: 16, duration: 1, velocity: [1.5, 0, 0]}
    - {kind: drift, drone: cf1, at: 18, duration: 4, velocity: [0, 0.01, 0]}

    # Each of these takes one drone out, and the rest carry on.
    - {kind: dead_link, drone: cf2, at: 24, duration: 8}
    - {kind: jump, drone: cf3, at: 38, duration: 0.3, offset: [0.4, 0, 0]}
    - {kind: low_battery, drone: cf4, at: 44, charge: 0.06}

    # More to try.
    # - {kind: stuck_takeoff, drone: cf1}
    # - {kind: dead_link, drone: cf1, at: 20, direction: telemetry}
    # - {kind: tumble, drone: cf1, at: 20}
