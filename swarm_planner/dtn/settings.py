"""Settings of the delay-tolerant network. The defaults are the paper's Table I."""

from typing import Literal

from pydantic import Field

from swarm_planner.section import Section


class DtnSettings(Section):
    range: float = Field(100.0, gt=0, description="Radio range between any two nodes, m")
    link: Literal["limited", "ideal"] = Field(
        "limited", description="`ideal` floods at once, with no limit on rate or buffer"
    )
    rate: float = Field(6_570_000.0, gt=0, description="Link rate, bytes/s")
    buffer: int = Field(20_000_000, gt=0, description="Each node's buffer, bytes")
    ttl: float = Field(18_000.0, gt=0, description="A message's lifetime, s")
    message_interval: float = Field(10.0, gt=0, description="Time between generated messages, s")
    message_size: int = Field(25_000, gt=0, description="Size of a generated message, bytes")
