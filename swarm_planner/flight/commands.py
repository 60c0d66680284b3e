"""What a pilot asks of its drone. Moves go to the firmware's high-level commander."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Arm:
    pass


@dataclass(frozen=True)
class TakeOff:
    height: float  # arena m
    duration: float  # s


@dataclass(frozen=True)
class GoTo:
    x: float  # arena m
    y: float
    z: float
    duration: float  # s


@dataclass(frozen=True)
class Land:
    height: float  # arena m; the firmware stops the motors when the move ends
    duration: float  # s


@dataclass(frozen=True)
class CutMotors:
    pass


Command = Arm | TakeOff | GoTo | Land | CutMotors
