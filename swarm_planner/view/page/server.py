"""A viser server behind the gate, with sharing off."""

import contextlib
import errno
import io
import socket
from collections.abc import Callable
from http import HTTPStatus
from typing import Any
from unittest.mock import patch

import viser
import websockets.asyncio.server
from websockets.http11 import Request, Response

from swarm_planner.errors import InputError, RunError
from swarm_planner.view.page.gate import Gate, page_headers
from swarm_planner.view.settings import ViewSettings

_PORTS_TRIED = 20


class Server(viser.ViserServer):
    def __init__(self, settings: ViewSettings) -> None:
        self._gate = Gate(settings.token())
        listener = _listen(settings)
        host = socket.gethostname() if settings.host == "0.0.0.0" else settings.host
        self.url = f"http://{host}:{listener.getsockname()[1]}{self._gate.path}"
        serve, guarded = websockets.asyncio.server.serve, []

        def serve_guarded(handler: Any, _host: str, _port: int, **options: Any) -> Any:
            guarded.append(True)
            answer = options.pop("process_request")
            return serve(handler, sock=listener, process_request=self._guard(answer), **options)

        # viser has no hook for requests, and a proxy in front would leave its own port open to any page.
        with patch("websockets.asyncio.server.serve", serve_guarded), _quietly():
            super().__init__("127.0.0.1", 0, label="swarm_planner", verbose=False)
        if not guarded:
            self.stop()
            listener.close()
            raise RunError(f"The page cannot be kept private with viser {viser.__version__}. Install 1.1.")

    def request_share_url(self, verbose: bool = True) -> None:
        """Any visitor can ask viser for a public tunnel, even with its button hidden."""

    def stop(self) -> None:
        with _quietly():
            super().stop()

    def _guard(self, answer: Callable[[Any, Request], Response | None]) -> Callable[..., Response | None]:
        def check(connection: Any, request: Request) -> Response | None:
            # A header that is given twice becomes one that matches nothing.
            host, origin, upgrade = (
                " ".join(request.headers.get_all(name)) for name in ("Host", "Origin", "Upgrade")
            )
            refusal = self._gate.refusal(request.path, host, origin or None, socket=bool(upgrade))
            if refusal is not None:
                return connection.respond(HTTPStatus.FORBIDDEN, refusal + "\n")
            request.path = "/"
            if (response := answer(connection, request)) is not None:
                response.headers.update(page_headers(host))
            return response

        return check


def _listen(settings: ViewSettings) -> socket.socket:
    for port in range(settings.port, min(settings.port + _PORTS_TRIED, 2**16)):
        try:
            return socket.create_server((settings.host, port))
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise InputError(
                    f"The page cannot listen on {settings.host}:{port} ({errno.errorcode[error.errno or 0]})."
                    " Set view.host to an address of this computer, and view.port to 1024 or more."
                ) from None
    raise InputError(f"Ports {settings.port} to {port} are in use. Choose another with --set view.port=PORT.")


def _quietly() -> contextlib.AbstractContextManager[object]:
    """viser prints an address that lacks the token."""
    return contextlib.redirect_stdout(io.StringIO())
