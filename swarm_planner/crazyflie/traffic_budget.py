"""The packets that a drone needs, and the refusal of a radio that cannot carry them."""

from collections import defaultdict

from swarm_planner.crazyflie.address import RadioAddress
from swarm_planner.crazyflie.fleet import Fleet
from swarm_planner.errors import InputError

STATE_PERIOD = 0.04  # s between samples of a drone's position
HEALTH_PERIOD = 0.2  # s between samples of its estimator's variance
ECHO_PERIOD = 0.2  # s between measurements of latency
MOCAP_PERIOD = 1 / 30  # s between the poses that are forwarded to it

# Each packet carries another back in its acknowledgement. The busier way is 40 a second, with the five
# commands and their replies, and as much again is kept for retries and bursts.
PACKETS_PER_DRONE = 80
_BITS_ON_AIR = 2 * 8 * 41  # a full packet and its acknowledgement


def check_radios(fleet: Fleet, radio_rate: float) -> None:
    """Refuse a dongle or a channel with too many drones. `radio_rate` is its packets/s at 2 Mbit/s."""
    users: dict[str, list[tuple[str, RadioAddress]]] = defaultdict(list)
    for drone in fleet:
        address = drone.address
        if isinstance(address, RadioAddress):
            if 0 < address.rate_limit < PACKETS_PER_DRONE:
                raise InputError(
                    f"{drone.name} needs {PACKETS_PER_DRONE} packets a second, but its uri has"
                    f" rate_limit={address.rate_limit}. Remove the limit."
                )
            users[f"Radio {address.dongle}"].append((drone.name, address))
            users[f"Channel {address.channel}"].append((drone.name, address))
    for carrier, drones in users.items():
        # cflib gives the drones one packet each in turn.
        turn = sum(1 / radio_rate + _BITS_ON_AIR * (1 / each.bit_rate - 1 / 2e6) for _, each in drones)
        if turn * PACKETS_PER_DRONE > 1 + 1e-9:
            raise InputError(
                f"{carrier} carries about {len(drones) / turn:.0f} packets a second, but"
                f" {', '.join(name for name, _ in drones)} need {len(drones) * PACKETS_PER_DRONE}."
                " Move some to another Crazyradio on another channel, and use 2M."
            )
