"""A share over time, as a small SVG chart."""

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.view.words import clock

_WIDTH, _HEIGHT = 200, 44
_SHORTEST_SPAN = 60.0  # s


def chart(times: Floats, shares: Floats, colour: str) -> str:
    """`shares` run from 0 to 1, and are NaN where there was nothing to measure."""
    known = np.isfinite(shares)
    times, shares = times[known], np.clip(shares[known], 0, 1)
    start, end = (times[0], times[-1]) if len(times) else (0.0, 0.0)
    x = (times - start) / max(end - start, _SHORTEST_SPAN) * _WIDTH
    line = " ".join(
        f"{a:.1f},{b:.1f}" for a, b in zip(x.tolist(), (_HEIGHT * (1 - shares)).tolist(), strict=True)
    )
    under = f"0,{_HEIGHT} {line} {x.max(initial=0):.1f},{_HEIGHT}"
    return (
        f'<svg viewBox="-28 -5 {_WIDTH + 30} {_HEIGHT + 18}" role="img" aria-label="over time">'
        f'<path class="grid" d="M0 0H{_WIDTH}M0 {_HEIGHT / 2}H{_WIDTH}M0 {_HEIGHT}H{_WIDTH}"/>'
        f'<polygon points="{under}" fill="{colour}" opacity=".14"/>'
        f'<polyline points="{line}" fill="none" stroke="{colour}"/>'
        f'<g text-anchor="end"><text x="-3" y="3">100%</text><text x="-3" y="{_HEIGHT + 3}">0</text>'
        f'<text x="{_WIDTH}" y="{_HEIGHT + 11}">{clock(max(end, start + _SHORTEST_SPAN))}</text></g>'
        f'<text y="{_HEIGHT + 11}">{clock(start)}</text></svg>'
    )
