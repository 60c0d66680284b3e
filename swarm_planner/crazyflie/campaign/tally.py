"""Adds up the outcomes of a campaign, for a file and for the terminal."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from swarm_planner.crazyflie.campaign.plan import Plan
from swarm_planner.crazyflie.campaign.umpire import FAILURES, Outcome

_COUNTS = {
    "flights": "Flights",
    "second_flights": "  second flights",
    "spares_launched": "  spares launched among flying drones",
    "pad_landings": "  tired drones landed on their pads",
    "collisions": "Collisions",
    "exits": "Exits from the arena",
    "unforced_falls": "Falls that no fault forced",
    "left_in_the_air": "Drones within reach that did not land",
    "forced_falls": "Falls that a fault forced",
    "hovering_beyond_reach": "Drones left hovering with no link or bridge",
}
_DISTANCES = {
    "closest_approach": "Closest approach in the air",
    "closest_landing": "Closest landing to a drone on the floor",
    "closest_to_a_wall": "Closest to a wall",
}


def tally(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    """JSON values, but for a distance that was never measured, which is infinite."""
    plans = [each.plan for each in outcomes]
    faults: Counter[str] = Counter(fault.kind for plan in plans for fault in plan.faults)
    faults.update(fault.kind for plan in plans for fault in plan.ground_faults)
    endings: Counter[str] = sum((each.endings for each in outcomes), Counter())
    return {
        "missions": len(outcomes),
        **{name: sum(each.counts[name] for each in outcomes) for name in _COUNTS},
        **{f"{name}_m": round(min(getattr(each, name) for each in outcomes), 3) for name in _DISTANCES},
        "closest_approach_seed": min(outcomes, key=lambda each: each.closest_approach).plan.seed,
        "simulated_s": round(sum(each.duration for each in outcomes)),
        "distance_km": round(sum(each.distance for each in outcomes) / 1000, 2),
        "faults": dict(sorted(faults.items())),
        "endings": dict(endings.most_common()),
        "failed": [{"failures": each.failures, **_describe(each.plan)} for each in outcomes if each.failures],
    }


def as_lines(summary: dict[str, Any]) -> list[str]:
    rows = [("Missions", summary["missions"]), ("Faults", sum(summary["faults"].values()))]
    rows += [(label, summary[name]) for name, label in _COUNTS.items()]
    rows += [(f"{label}, m", f"{summary[f'{name}_m']:.3f}") for name, label in _DISTANCES.items()]
    lines = [f"{label:44}{value:>7}" for label, value in rows]
    for failed in summary["failed"]:
        failures = ", ".join(_COUNTS[name].lower() for name in FAILURES if name in failed["failures"])
        lines.append(f"Seed {failed['seed']} failed: {failures}")
    return lines


def _describe(plan: Plan) -> dict[str, Any]:
    faults = [fault.model_dump() for fault in plan.faults]
    faults += [asdict(fault) | {"drone": f"cf{fault.drone + 1}"} for fault in plan.ground_faults]
    return {"seed": plan.seed, "drones": len(plan.starts), "speed": plan.speed, "faults": faults}
