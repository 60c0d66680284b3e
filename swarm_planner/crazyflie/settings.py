"""Settings of the checks before a flight, and of motion capture."""

import re

from pydantic import Field, field_validator

from swarm_planner.section import Section

_TOPIC = re.compile(r"/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", re.ASCII)


class PreflightSettings(Section):
    allow_absent: bool = Field(False, description="Take off without the drones that do not answer")
    estimator_timeout: float = Field(10.0, gt=0, description="Time allowed for an estimate to converge, s")
    max_latency: float = Field(0.15, gt=0, description="Longest round trip at which a drone may take off, s")
    radio_rate: float = Field(
        400.0, gt=0, description="Packets that one Crazyradio carries in a second at 2M"
    )


class MocapSettings(Section):
    topic: str = Field("{drone}/mocap", description="Each drone's PoseStamped from motion capture")
    frame: str = Field("world", description="The frame_id of those poses, which must be the arena's frame")
    timeout: float = Field(0.5, gt=0, le=2, description="Land after this long without a pose, s")

    @field_validator("topic")
    @classmethod
    def _require_a_topic_for_each_drone(cls, topic: str) -> str:
        if "{drone}" not in topic or not _TOPIC.fullmatch(topic.replace("{drone}", "cf1")):
            raise ValueError("write a ROS topic with {drone} in it, such as /vrpn_mocap/{drone}/pose")
        return topic
