"""The lines of the preflight checklist that need no memory, each with its cure."""

import math
from collections.abc import Mapping, Sequence

from swarm_planner.crazyflie.fleet import Drone
from swarm_planner.flight.telemetry import Check

OLDEST_PROTOCOL, NEWEST_PROTOCOL = 7, 12
_PID = 1
_POOR_SHARE, _GOOD_SHARE = 0.4, 0.8

_UPDATE = "Flash the latest release with cfclient"
# What cflib or libusb says, and the cure.
_CURES = {
    "Access denied": "the Crazyradio may not be opened. Install the udev rule and plug it in again",
    "Resource busy": "another program is using the Crazyradio. Close cfclient or the other bridge",
    "No backend": "libusb is missing. Install libusb-1.0",
    "no langid": "the Crazyradio's serial number may not be read. Install the udev rule and plug it in again",
    "Cannot find a Crazyradio": "its Crazyradio was not found. Plug it in, or correct the number in the uri",
    "Cannot find radio": "no Crazyradio has that serial number. Plug it in, or correct the uri",
    "unplugged": "the Crazyradio has gone. Plug it in again",
    "No such device": "the Crazyradio has gone. Plug it in again",
    "old firmware": f"its firmware is too old, or lacks the Kalman filter. {_UPDATE}",
}


def explain_failure(failure: str, uri: str) -> str:
    """Why there is no link, and the cure."""
    for symptom, cure in _CURES.items():
        if symptom in failure:
            return cure
    if uri.startswith("udp"):
        return f"nothing answers at {uri}. Start `swarm-planner virtual-drones`, or correct the uri"
    return f"nothing answers at {uri}. Switch the drone on, and check its channel and address"


def link_check(share: float, latency: float, max_latency: float) -> Check:
    """`share` of the telemetry arrives, and `latency` is the round trip in seconds."""
    if math.isnan(latency):
        return Check("link", "wait", "measuring the latency")
    found = f"{share:.0%} of telemetry arrives, round trip {latency * 1000:.0f} ms"
    cure = "move the radio into the open, change channel, or put fewer drones on it"
    if share < _POOR_SHARE or latency > max_latency:
        return Check("link", "fail", f"{found}: {cure}")
    if share < _GOOD_SHARE or latency > max_latency / 2:
        return Check("link", "warn", f"{found}: {cure}")
    return Check("link", "pass", found)


def firmware_check(
    protocol: int, wanted: Mapping[str, float], lacking: Sequence[str], refused: Sequence[str]
) -> Check:
    """The fleet file `wanted` parameters set, of which the firmware may lack or have refused some."""
    if protocol < OLDEST_PROTOCOL:
        return Check("firmware", "fail", f"protocol {protocol} is older than {OLDEST_PROTOCOL}. {_UPDATE}")
    if refused:
        return Check("firmware", "fail", f"{'; '.join(refused)}: correct firmware_params")
    if lacking:
        return Check("firmware", "warn", f"it has no parameter {', '.join(lacking)}: check firmware_params")
    if wanted.get("stabilizer.controller", _PID) not in (0, _PID):
        text = "the margins between drones assume the PID controller: set stabilizer.controller to 1"
        return Check("firmware", "warn", text)
    if protocol > NEWEST_PROTOCOL:
        return Check("firmware", "warn", f"protocol {protocol} is newer than any tested: fly one drone first")
    return Check(
        "firmware", "pass", f"protocol {protocol}" + (f", parameters set: {len(wanted)}" * bool(wanted))
    )


def battery_check(voltage: float, drone: Drone) -> Check:
    if not voltage >= drone.voltage_critical:
        text = f"its battery is at {voltage:.2f} V, under {drone.voltage_critical:g} V: charge or swap it"
        return Check("battery", "fail", text)
    if voltage < drone.voltage_warning:
        return Check("battery", "warn", f"{voltage:.2f} V: charge it, or expect a short flight")
    return Check("battery", "pass", f"{voltage:.2f} V")
