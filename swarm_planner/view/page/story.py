"""The words and figures round the map, as HTML. Whatever came from outside goes through `escape`."""

from collections import Counter
from html import escape

from swarm_planner.view import palette
from swarm_planner.view.frame import Frame
from swarm_planner.view.page.charts import chart
from swarm_planner.view.words import clock, counted, duration, percent, shorten

_HOLDERS = "M5 3l5 5l-5 5l-5-5zM14 2h14l-7 5zM13 3l8 6l8-6v11H13z"  # a diamond and an envelope
_TROUBLES = {"lost": "is in the air with no link", "cut": "has its motors cut"}
_DOINGS = {
    "offline": "Waiting for the drones",
    "grounded": "On the ground",
    "ready": "On the ground, ready for take-off",
    "arming": "Taking off",
    "taking_off": "Taking off",
    "holding": "Holding: the drones hover where they are",
    "braking": "Landing",
    "landing": "Landing",
    "lost": "The link to the drones is lost",
    "cut": "Motors cut",
}


def headline(frame: Frame) -> str:
    """What the swarm is doing, in one plain line."""
    states = Counter(drone.state for drone in frame.drones)
    if not states:
        return "No drones: people carry every message themselves"
    if "flying" not in states:
        return _DOINGS.get(states.most_common(1)[0][0], "")
    jump = frame.jump
    if jump is None:
        return f"{counted(states['flying'], 'drone')} in flight"
    if jump.arrived:
        stage = f"Rotation {jump.rotation}: d" if jump.rotation else "D"
        return f"{stage}rones hover, give coverage and swap messages"
    if not jump.rotation:
        return "Each drone flies to its first cluster"
    return f"Rotation {jump.rotation}: each drone jumps {counted(jump.size, 'cluster')} ahead"


def banner(frame: Frame, mode: str) -> str:
    planner = f" · planner <b>{escape(shorten(frame.planner, 40))}</b>" if frame.planner else ""
    drones = zip(frame.scene.names, frame.drones, strict=True)
    alarms = [frame.warning] if frame.warning else []
    alarms += (f"{name} {_TROUBLES[drone.state]}" for name, drone in drones if drone.state in _TROUBLES)
    warning = f'<p class="alarm">{escape(shorten("; ".join(alarms), 200))}</p>' if alarms else ""
    return (
        f'<header id="banner"><h1>{headline(frame)}</h1>'
        f'<p>{escape(mode)} · mission time <b id="clock">{clock(frame.time)}</b>{planner}</p>'
        f"{warning}</header>"
    )


def figures(frame: Frame) -> str:
    times, covered, delivered = frame.history.T
    mean = f",<br>{percent(frame.mean_coverage)} on average" if frame.mean_coverage >= 0 else ""
    share = percent(frame.delivered / frame.messages) if frame.messages else "-"
    return (
        '<p class="purpose">The network is down. Drones act as cell towers, and ferry messages between'
        " clusters of people.</p>"
        f'<section><h2><b id="coverage">{percent(frame.coverage)}</b> of people covered{mean}</h2>'
        f"{chart(times, covered, '#0072b2')}</section>"
        f'<section><h2><b id="delivered">{share}</b> of {counted(frame.messages, "message")} delivered</h2>'
        f"{chart(times, delivered, palette.MESSAGE)}</section>"
    )


def followed(frame: Frame) -> str:
    message = frame.followed
    if message is None:
        return ""
    carriers = [name for name, holds in zip(frame.scene.names, message.carriers, strict=True) if holds]
    aboard = ", ".join(carriers) if len(carriers) <= 4 else counted(len(carriers), "drone")
    news = {
        "delivered": f"<b>Delivered</b> after {duration(message.age)}",
        "expired": "<b>Expired</b> before it arrived",
    }.get(message.state, f"<b>On its way</b> for {duration(message.age)}")
    ends = (escape(shorten(user, 24)) for user in (message.source, message.destination))
    return (
        f'<footer id="followed"><i class="diamond"></i>{"Your" if message.by_operator else "One"} message,'
        f" user {' to user '.join(ends)}. {news}.<small>Copies with"
        f" {counted(int(message.holders.sum()), 'user')}{' and ' + escape(aboard) if carriers else ''}"
        "</small></footer>"
    )


def legend(frame: Frame) -> str:
    one, two, three = palette.CLUSTERS[:3]
    ink, red = palette.DRONES[0], palette.UNCOVERED
    pen = f'fill="none" stroke="{ink}" stroke-width="1.6"'

    def dots(rim: str) -> str:
        return "".join(
            f'<circle cx="{x}" cy="8" r="3.8" fill="{fill}" stroke="{rim}" stroke-width="1.8"/>'
            for x, fill in ((5, one), (15, two), (25, three))
        )

    tiles = (f'<path d="M8 {y}h14v4H8z" fill="{fill}"/>' for y, fill in ((1, one), (6, two), (11, three)))
    rows = [
        (dots("none"), "People, coloured by cluster"),
        (dots(red), "People with no coverage"),
        (
            f'<ellipse cx="15" cy="11" rx="12" ry="4" {pen}/><path d="M3 11L15 0L27 11" opacity=".12"/>',
            "A drone's cell",
        ),
        (f'<path d="M2 8H27L21 4V12L27 8" {pen}/>', "Where it is going"),
        (f'<path d="M2 12Q12 2 28 6" {pen} opacity=".45"/>', "Where it has been"),
        (f'<path d="{_HOLDERS}" fill="{palette.MESSAGE}"/>', "Has the followed message"),
        ("".join(tiles), "Messages in a cluster, by origin"),
    ]
    if frame.known is not None:
        rows.append((f'<path d="M15 4l4 4l-4 4l-4-4z" fill="{palette.NO_CLUSTER}"/>', "People not found yet"))
    if frame.crowds:
        ring = '<ellipse cx="15" cy="8" rx="10" ry="6" fill="#fff" stroke="#222" stroke-dasharray="3 2"/>'
        rows.append((ring, "A crowd: drag it"))
    items = "".join(f'<li><svg viewBox="0 0 30 16">{mark}</svg>{text}</li>' for mark, text in rows)
    return f'<ul id="legend">{items}</ul>'
