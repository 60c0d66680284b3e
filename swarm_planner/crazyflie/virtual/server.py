"""Virtual drones in real time, at the `udp://` addresses that cflib connects to."""

import errno
import math
import selectors
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from numpy.typing import ArrayLike

from swarm_planner.crazyflie.virtual.crtp import LOG, LOG_DATA, CrtpDrone
from swarm_planner.crazyflie.virtual.settings import VirtualSettings
from swarm_planner.crazyflie.virtual.state import RATE
from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm
from swarm_planner.crazyflie.virtual.truth import TruthFiles
from swarm_planner.errors import InputError, RunError

_HOST = "127.0.0.1"
_PROBE = b"\xff"  # what cflib's scan sends

# All in seconds.
_LONGEST_SLEEP = 0.05
# A server that was held up must not judge setpoints late while they wait in its own sockets.
_LONGEST_STEP = 0.2
_SAMPLE_PERIOD, _SUMMARY_PERIOD = 0.1, 0.25
_LANDING_TIME = 30.0
_AFTER_LANDING = 3.0  # lets a client see the flying flag clear, 2 s after touchdown, and close its link


@dataclass
class _Endpoint:
    socket: socket.socket
    drone: CrtpDrone
    listener: tuple[str, int] | None = None  # the client that last set up logging
    asker: tuple[str, int] | None = None  # the client that last spoke

    def send(self, packets: list[bytes]) -> None:
        for packet in packets:
            if client := self.listener if packet[0] == LOG_DATA else self.asker:
                with suppress(OSError):  # a lost packet, as on the radio
                    self.socket.sendto(packet, client)

    def answer(self) -> None:
        try:
            packet, self.asker = self.socket.recvfrom(64)
        except OSError:
            return
        if packet and packet[0] >> 4 == LOG:
            self.listener = self.asker
        self.send([_PROBE] if packet == _PROBE else self.drone.receive(packet))


def _bind(port: int) -> socket.socket:
    bound = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        bound.bind((_HOST, port))
    except (OSError, OverflowError) as error:
        bound.close()
        if isinstance(error, OSError) and error.errno == errno.EADDRINUSE:
            raise InputError(
                f"UDP port {port} is in use, perhaps by other virtual drones; "
                "stop them, or choose another port"
            ) from None
        raise InputError(
            f"a virtual drone cannot listen on UDP port {port} ({error}); "
            "choose a port that keeps all drones between 1024 and 65535"
        ) from None
    bound.setblocking(False)
    return bound


class VirtualServer:
    """Serves drone i at `port` + i on loopback, from a thread, inside a `with` block.

    Port 0 takes any free ports; `uris` says which.
    """

    def __init__(self, swarm: VirtualSwarm, port: int) -> None:
        self.swarm = swarm
        self._endpoints: list[_Endpoint] = []
        try:
            for index in range(len(swarm.drones)):
                self._endpoints.append(_Endpoint(_bind(port and port + index), CrtpDrone(swarm, index)))
        except InputError:
            self._close()
            raise
        self.uris = [f"udp://{_HOST}:{endpoint.socket.getsockname()[1]}" for endpoint in self._endpoints]
        self._lock = threading.Lock()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="virtual-drones", daemon=True)
        self._stepped_at = time.monotonic()

    def __enter__(self) -> "VirtualServer":
        self._stepped_at = time.monotonic()
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        self._thread.join()
        self._close()

    @property
    def serving(self) -> bool:
        """Whether the thread runs."""
        return self._thread.is_alive()

    @contextmanager
    def held(self) -> Iterator[VirtualSwarm]:
        """The swarm, up to date and standing still, for another thread to read or to break."""
        with self._lock:
            now = time.monotonic()
            self.swarm.advance(min(now - self._stepped_at, _LONGEST_STEP))
            self._stepped_at = now
            yield self.swarm

    def _close(self) -> None:
        for endpoint in self._endpoints:
            endpoint.socket.close()

    def _run(self) -> None:
        with selectors.DefaultSelector() as selector:
            for endpoint in self._endpoints:
                selector.register(endpoint.socket, selectors.EVENT_READ, endpoint)
            sleep = 0.0
            while not self._closing.is_set():
                ready = selector.select(sleep)
                with self.held() as swarm:
                    for key, _ in ready:
                        key.data.answer()
                    for endpoint in self._endpoints:
                        endpoint.send(endpoint.drone.telemetry())
                    due = min(endpoint.drone.telemetry_due for endpoint in self._endpoints)
                    sleep = min(max(due - swarm.time, 1 / RATE), _LONGEST_SLEEP)


def serve(
    starts: ArrayLike,
    settings: VirtualSettings,
    *,
    seed: int,
    out: Path | None,
    stopping: threading.Event,
    ready: Callable[[list[str]], None] | None = None,
) -> None:
    """Serve drones at `starts` until `stopping` is set and they have come down, or have had 30 s to.

    `ready` is called with the URIs once they answer. The truth files in `out` are written from the
    calling thread, so a slow disk does not hold up the drones.
    """
    files = TruthFiles(out) if out else None
    deadline, airborne_at, summed_up_at = math.inf, -math.inf, -math.inf
    server = VirtualServer(VirtualSwarm(starts, settings, seed), settings.port)
    try:
        with server:
            if ready:
                ready(server.uris)
            started = time.monotonic()
            while server.serving:
                now = time.monotonic()
                with server.held() as swarm:
                    t, positions = swarm.time, swarm.positions
                    summary = swarm.record.summary() if now - summed_up_at >= _SUMMARY_PERIOD else None
                    if swarm.airborne.any():
                        airborne_at = now
                if files:
                    files.add_positions(t, positions)
                    if summary:
                        files.replace_summary(summary)
                if summary:
                    summed_up_at = now
                if stopping.is_set():
                    deadline = min(deadline, now + _LANDING_TIME)
                    if now >= min(deadline, airborne_at + _AFTER_LANDING):
                        return
                time.sleep(_SAMPLE_PERIOD - (time.monotonic() - started) % _SAMPLE_PERIOD)
            raise RunError("the virtual drones stopped answering; report the error above as a bug")
    finally:
        if files:
            files.replace_summary(server.swarm.record.summary())
