"""Settings of the delay-tolerant network. The defaults are the paper's Table I."""

from typing import Literal

from pydantic import Field, model_validator

from swarm_planner.section import Section

MAX_BYTES = 10**15  # leaves room to add sizes in 64 bits


class DtnSettings(Section):
    range: float = Field(100.0, gt=0, description="Radio range between any two nodes, m")
    link: Literal["limited", "ideal"] = Field(
        "limited", description="`ideal` floods at once, with no limit on rate or buffer"
    )
    rate: float = Field(6_570_000.0, gt=0, description="Link rate, bytes/s")
    min_transfer_time: float = Field(
        0.1, ge=0, description="Least time that one message takes over a link, whatever the rate, s"
    )
    buffer: int = Field(20_000_000, gt=0, le=MAX_BYTES, description="Each node's buffer, bytes")
    drop: Literal["oldest-received", "oldest-created"] = Field(
        "oldest-received", description="Which message a full buffer gives up"
    )
    ttl: float = Field(18_000.0, gt=0, description="A message's lifetime, s")
    router: Literal["epidemic", "prophet", "spray-and-wait", "direct"] = Field(
        "epidemic", description="Who is given a copy of a message, besides its recipient"
    )
    spray_copies: int = Field(6, ge=1, le=30_000, description="Copies of a message under `spray-and-wait`")
    prophet_time_unit: float = Field(
        30.0, gt=0, description="Time in which a predictability fades by 2% under `prophet`, s"
    )
    message_interval: float = Field(10.0, gt=0, description="Time between generated messages, s")
    message_size: int = Field(25_000, gt=0, le=MAX_BYTES, description="Size of a generated message, bytes")

    @property
    def link_load(self) -> float:
        """The time that one link takes to pass the messages generated in a second, s."""
        transfer = max(self.message_size / self.rate, self.min_transfer_time)
        return 0.0 if self.link == "ideal" else transfer / self.message_interval

    @model_validator(mode="after")
    def _a_message_fits_a_buffer(self) -> "DtnSettings":
        if self.link == "limited" and self.message_size > self.buffer:
            raise ValueError(
                f"a message of {self.message_size} bytes does not fit a buffer of {self.buffer} bytes: "
                "raise dtn.buffer or lower dtn.message_size"
            )
        return self
