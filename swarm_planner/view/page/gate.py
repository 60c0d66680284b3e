"""Who may load the page and open its WebSocket. viser itself lets in anyone who can reach it."""

import hmac
import ipaddress
import re
from dataclasses import dataclass

_HOST = re.compile(r"([A-Za-z0-9._-]+|\[[0-9a-fA-F:]+\])(:\d{1,5})?")


@dataclass(frozen=True)
class Gate:
    token: str | None

    @property
    def path(self) -> str:
        """The page derives its WebSocket's address from its own, so the token is in the path."""
        return f"/{self.token}/" if self.token else "/"

    def refusal(self, path: str, host: str, origin: str | None, *, socket: bool) -> str | None:
        """Why a request is turned away. `host` and `origin` are its headers."""
        address = _HOST.fullmatch(host)
        # Any other name could be a stranger's, pointed at this computer after their page has loaded.
        if address is None or not (self.token or _is_loopback(address[1])):
            return "Open the address that swarm-planner printed."
        if (socket or origin is not None) and origin not in (f"http://{host}", f"https://{host}"):
            return "Only the page itself may connect."
        asked = path.partition("?")[0].rstrip("/") + "/"
        if not hmac.compare_digest(asked.encode(errors="replace"), self.path.encode()):
            return "Open the whole address that swarm-planner printed."
        return None


def page_headers(host: str) -> dict[str, str]:
    """viser takes a server from `?websocket=` and runs its scripts, so the page may reach only ours."""
    policy = (
        "default-src 'unsafe-inline' 'unsafe-eval' blob: data:",
        f"connect-src ws://{host} wss://{host} blob: data:",
        "frame-ancestors 'none'",  # or another page could lay its own buttons over ours
        "form-action 'none'",
    )
    return {
        "Content-Security-Policy": "; ".join(policy),
        "Cross-Origin-Opener-Policy": "same-origin",
        "Referrer-Policy": "no-referrer",
        "Cache-Control": "no-store",
    }


def _is_loopback(name: str) -> bool:
    try:
        return name == "localhost" or ipaddress.ip_address(name.strip("[]")).is_loopback
    except ValueError:
        return False
