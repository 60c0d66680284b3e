"""What a drone's uri says."""

import re
from typing import NamedTuple

_RADIO = re.compile(
    r"radio://(?P<dongle>\w+|\*)/(?P<channel>\d{1,3})/(?P<rate>250K|1M|2M)(/(?P<address>[0-9A-F]{1,10}))?/?"
    r"(\?(?P<query>\w+=\d{1,9}(&\w+=\d{1,9})*))?",
    re.ASCII | re.IGNORECASE,
)
_UDP = re.compile(r"udp://(?P<host>[\w.-]+):(?P<port>\d{1,5})", re.ASCII)
_BIT_RATES = {"250K": 250e3, "1M": 1e6, "2M": 2e6}


class RadioAddress(NamedTuple):
    dongle: str  # an index or a serial number
    channel: int
    rate: str
    address: int
    rate_limit: int  # packets/s; 0 for none

    @property
    def bit_rate(self) -> float:
        return _BIT_RATES[self.rate]

    @property
    def identity(self) -> tuple[object, ...]:
        """Equal for uris that reach the same drone, whichever dongle they use."""
        return self.channel, self.rate, self.address

    def __str__(self) -> str:
        """As cflib wants it, which would take `1m` for 2M."""
        limit = f"?rate_limit={self.rate_limit}" if self.rate_limit else ""
        return f"radio://{self.dongle}/{self.channel}/{self.rate}/{self.address:010X}{limit}"


class UdpAddress(NamedTuple):
    host: str
    port: int

    @property
    def identity(self) -> tuple[object, ...]:
        return "127.0.0.1" if self.host == "localhost" else self.host, self.port

    def __str__(self) -> str:
        return f"udp://{self.host}:{self.port}"


def parse_uri(uri: str) -> RadioAddress | UdpAddress:
    """Raises ValueError for any other kind of uri."""
    if (udp := _UDP.fullmatch(uri)) and 0 < int(udp["port"]) < 2**16:
        return UdpAddress(udp["host"].lower(), int(udp["port"]))
    if (radio := _RADIO.fullmatch(uri)) and int(radio["channel"]) <= 125:
        # Crazyswarm2's `*` is any dongle; cflib needs one.
        dongle = radio["dongle"].upper().replace("*", "0")
        options = dict(pair.split("=") for pair in (radio["query"] or "").split("&") if pair)
        return RadioAddress(
            str(int(dongle)) if dongle.isdigit() and len(dongle) < 10 else dongle,
            int(radio["channel"]),
            radio["rate"].upper(),
            int(radio["address"] or "E7E7E7E7E7", 16),
            int(options.get("rate_limit", 0)),
        )
    raise ValueError(uri)
