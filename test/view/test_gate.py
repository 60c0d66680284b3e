"""Who gets in, tried against the real server on loopback."""

import contextlib
import http.client
import socket
from urllib.parse import urlparse

import pytest

from swarm_planner.configure import load_settings
from swarm_planner.errors import InputError, RunError
from swarm_planner.view.settings import TOKEN_VARIABLE, ViewSettings

viser = pytest.importorskip("viser")

import msgspec  # noqa: E402
import websockets.asyncio.server  # noqa: E402
from websockets.sync.client import connect  # noqa: E402

from swarm_planner.view.page.server import Server  # noqa: E402

TOKEN = "0123456789abcdef"


@contextlib.contextmanager
def serving(token="", port=0):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(TOKEN_VARIABLE, token)
        server = Server(ViewSettings(port=port))
    try:
        yield server
    finally:
        server.stop()


@pytest.fixture(scope="module")
def server():
    with serving() as server:
        yield server


def status(server, path="/", *, upgrade=False, **headers):
    """The headers only name other hosts: the request always goes to our own server."""
    port = urlparse(server.url).port
    headers = {name: value.format(port=port) for name, value in headers.items()}
    if upgrade:
        headers |= {"Upgrade": "websocket", "Connection": "Upgrade", "Sec-WebSocket-Version": "13"}
        headers |= {
            "Sec-WebSocket-Key": "A" * 22 + "==",
            "Sec-WebSocket-Protocol": f"viser-v{viser.__version__}",
        }
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request("GET", path, headers=headers)
        return connection.getresponse().status


def test_the_page_and_its_own_socket_get_in_on_loopback(server):
    assert server.url.startswith("http://127.0.0.1:")
    assert server.get_port() == urlparse(server.url).port
    assert status(server) == status(server, Host="localhost:{port}") == 200
    assert status(server, upgrade=True, Origin="http://127.0.0.1:{port}") == 101


@pytest.mark.parametrize(
    "headers",
    [
        {},
        {"Origin": "null"},
        {"Origin": "http://other.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "http://127.0.0.1:{port}.other.invalid"},
        {
            "Origin": "http://other.invalid:{port}",
            "Host": "other.invalid:{port}",
        },  # a name rebound to loopback
    ],
)
def test_a_socket_from_another_origin_is_refused(server, headers):
    assert status(server, upgrade=True, **headers) == 403


def test_a_token_is_needed_for_the_page_and_for_the_socket():
    named = {"Host": "lab.invalid:{port}", "Origin": "http://lab.invalid:{port}"}
    with serving(TOKEN) as server:
        assert server.url.endswith(f"/{TOKEN}/")
        assert status(server, f"/{TOKEN}/", **named) == 200
        assert status(server, f"/{TOKEN}", upgrade=True, **named) == 101
        assert status(server, f"/{TOKEN}", upgrade=True, **named | {"Origin": "http://other.invalid"}) == 403
        for path in ("/", f"/{TOKEN[:-1]}/", f"/{TOKEN}0/", "/index.html", f"/?{TOKEN}"):
            assert status(server, path, **named) == status(server, path, upgrade=True, **named) == 403


@pytest.mark.parametrize("token", ["", "short", "long enough but/odd"])
def test_a_network_address_needs_a_good_token(monkeypatch, token):
    monkeypatch.setenv(TOKEN_VARIABLE, token)
    with pytest.raises(InputError, match=TOKEN_VARIABLE):
        ViewSettings(host="0.0.0.0").token()


def test_a_host_must_be_an_address():
    with pytest.raises(InputError, match="IPv4 address"):
        load_settings(overrides=["view.host=lab"])


def test_a_visitor_cannot_open_a_public_tunnel(server, monkeypatch, eventually):
    tunnels, asked, refuse = [], [], server.request_share_url
    monkeypatch.setattr("viser._viser.ViserTunnel", lambda *place: tunnels.append(place))
    monkeypatch.setattr(server, "request_share_url", lambda: asked.append(refuse()))
    hello = {"origin": server.url.rstrip("/"), "subprotocols": [f"viser-v{viser.__version__}"]}
    with connect(server.url.replace("http", "ws"), proxy=None, **hello) as page:
        page.send(msgspec.msgpack.encode({"type": "ShareUrlRequest"}))
        eventually(lambda: asked or tunnels, "the request")
    assert not tunnels


def test_a_busy_port_gives_way_to_a_later_one():
    with socket.create_server(("127.0.0.1", 0)) as busy, serving(port=busy.getsockname()[1]) as server:
        assert urlparse(server.url).port > busy.getsockname()[1]
        assert status(server) == 200


def test_a_viser_that_slips_past_the_gate_is_stopped(monkeypatch):
    start, serve = viser.infra.WebsockServer.start, websockets.asyncio.server.serve

    def start_unguarded(self):
        websockets.asyncio.server.serve = serve
        start(self)

    monkeypatch.setattr(viser.infra.WebsockServer, "start", start_unguarded)
    with pytest.raises(RunError, match="cannot be kept private"):
        Server(ViewSettings(port=0))
