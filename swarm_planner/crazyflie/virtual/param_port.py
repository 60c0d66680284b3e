"""The parameter port. Most parameters are only stored; a few act on the drone."""

import struct

from swarm_planner.crazyflie.virtual.drone import VirtualDrone
from swarm_planner.crazyflie.virtual.toc import ENOENT, Toc

_UINT8, _FLOAT, _READ_ONLY = 0x08, 0x06, 0x40
_LAYOUTS = {_UINT8: struct.Struct("<B"), _FLOAT: struct.Struct("<f")}
_SET_BY_NAME, _GET_DEFAULT = 0, 6
_EINVAL, _EACCES = 22, 13

_DECKS = {"bcLighthouse4": "lighthouse", "bcLoco": "loco", "bcDWM1000": "loco", "bcFlow2": "flow"}
_WRITABLE = {
    "commander.enHighLevel": (_UINT8, 0),
    "stabilizer.estimator": (_UINT8, 2),
    "stabilizer.controller": (_UINT8, 1),
    "stabilizer.stop": (_UINT8, 0),
    "kalman.resetEstimation": (_UINT8, 0),
    "kalman.initialX": (_FLOAT, 0.0),
    "kalman.initialY": (_FLOAT, 0.0),
    "kalman.initialZ": (_FLOAT, 0.0),
    "kalman.initialYaw": (_FLOAT, 0.0),
    "locSrv.extPosStdDev": (_FLOAT, 0.01),
    "locSrv.extQuatStdDev": (_FLOAT, 4.5e-3),
    "hlCommander.groupmask": (_UINT8, 0),
}
_KINDS = {name: kind for name, (kind, _) in _WRITABLE.items()} | {f"deck.{name}": _UINT8 for name in _DECKS}
_NAMES = list(_KINDS)
_TOC = Toc((name, kind if name in _WRITABLE else kind | _READ_ONLY) for name, kind in _KINDS.items())


class ParamPort:
    """`values` holds each parameter by its full name."""

    def __init__(self, drone: VirtualDrone) -> None:
        self._drone = drone
        self._defaults: dict[str, float] = {name: value for name, (_, value) in _WRITABLE.items()}
        self._defaults |= {f"deck.{name}": int(deck == drone.settings.deck) for name, deck in _DECKS.items()}
        if drone.settings.deck == "none":
            self._defaults["stabilizer.estimator"] = 1  # only a deck asks for the Kalman filter
        self.values = dict(self._defaults)

    def answer(self, channel: int, request: bytes) -> bytes | None:
        """The reply's payload, or None where the firmware is silent."""
        if channel == 0:
            return _TOC.answer(request)
        if channel == 3:
            return self._answer_by_command(request)
        (index,) = struct.unpack_from("<H", request)
        if index >= len(_NAMES):
            return request[:2] + bytes([ENOENT])
        name = _NAMES[index]
        if channel == 1:
            return request[:2] + b"\0" + _LAYOUTS[_KINDS[name]].pack(self.values[name])
        if name not in _WRITABLE:
            return None
        self._write(name, request[2:])
        return request

    def _answer_by_command(self, request: bytes) -> bytes | None:
        if request[0] == _GET_DEFAULT:
            name = _NAMES[struct.unpack_from("<H", request, 1)[0]]
            default = _LAYOUTS[_KINDS[name]].pack(self._defaults[name])
            return request[:3] + (default if name in _WRITABLE else bytes([ENOENT]))
        if request[0] != _SET_BY_NAME or request[1:].count(0) < 2:
            return None
        group, member, typed = request[1:].split(b"\0", 2)
        name, error = (group + b"." + member).decode("latin-1"), 0
        if name not in _KINDS:
            error = ENOENT
        elif typed[0] != _KINDS[name]:
            error = _EINVAL
        elif name not in _WRITABLE:
            error = _EACCES
        else:
            self._write(name, typed[1:])
        return request[: -len(typed)] + bytes([error])

    def _write(self, name: str, packed: bytes) -> None:
        (self.values[name],) = _LAYOUTS[_KINDS[name]].unpack_from(packed)
        if name == "stabilizer.stop" and self.values[name]:
            self._drone.emergency_stop()
        if name == "kalman.resetEstimation" and self.values[name]:
            self._drone.reset_estimator([self.values[f"kalman.initial{axis}"] for axis in "XYZ"])
            self.values[name] = 0
