"""Settings of the city model and of the page in the browser."""

import ipaddress
import os
import re
from pathlib import Path

from pydantic import Field, field_validator

from swarm_planner.errors import InputError
from swarm_planner.section import Section

# Not a setting, since settings are saved with every run and any ROS node can read them.
TOKEN_VARIABLE = "SWARM_PLANNER_VIEW_TOKEN"


class CitySettings(Section):
    file: Path | None = Field(None, description="GeoJSON of building footprints; the built-in city if unset")


class ViewSettings(Section):
    enabled: bool = Field(True, description="Serve the page during a demo, if viser is installed")
    host: str = Field(
        "127.0.0.1", description=f"IPv4 address to listen on; a network's needs {TOKEN_VARIABLE}"
    )
    port: int = Field(8080, ge=0, le=65535, description="Port of the page, or the next free one; 0 for any")

    @field_validator("host")
    @classmethod
    def _require_an_address(cls, host: str) -> str:
        try:
            return str(ipaddress.IPv4Address("127.0.0.1" if host == "localhost" else host))
        except ValueError:
            raise ValueError("give an IPv4 address of this computer, or 0.0.0.0 for all of them") from None

    def token(self) -> str | None:
        """The secret that every visitor must bring. Only on loopback may there be none."""
        token = os.environ.get(TOKEN_VARIABLE) or None
        if token is None and ipaddress.ip_address(self.host).is_loopback:
            return None
        if token is None or not re.fullmatch(r"[A-Za-z0-9_-]{16,}", token):
            cause = f"view.host={self.host} opens the page to a network. " if token is None else ""
            raise InputError(
                f"{cause}{TOKEN_VARIABLE} must hold 16 or more letters, digits, - or _:"
                f" export {TOKEN_VARIABLE}=$(openssl rand -hex 16)"
            )
        return token
