"""A demo in real processes, and a ROS node of our own beside it."""

import contextlib
import csv
import itertools
import json
import os
import signal
import subprocess
import sys
import threading
from collections import defaultdict
from pathlib import Path

import pytest

_domains = itertools.count(os.getpid() * 7)


class Demo:
    def __init__(self, folder, domain, arguments):
        self.out = folder / "run folder"
        self._output = folder / "output.txt"
        command = [sys.executable, "-m", "swarm_planner", "demo", "--out", str(self.out), *arguments]
        with self._output.open("wb") as output:
            self.process = subprocess.Popen(
                command,
                env=os.environ | {"ROS_DOMAIN_ID": str(domain)},
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )

    @property
    def output(self):
        return self._output.read_text()

    def wait(self):
        return self.process.wait(timeout=150)

    def type(self, line):
        self.process.stdin.write(f"{line}\n".encode())
        self.process.stdin.flush()

    def interrupt(self):
        os.killpg(self.process.pid, signal.SIGINT)

    def pid_of(self, node):
        launcher = self.process.pid
        children = Path(f"/proc/{launcher}/task/{launcher}/children").read_text().split()
        (pid,) = (pid for pid in children if f"\0{node}\0" in Path(f"/proc/{pid}/cmdline").read_text())
        return int(pid)

    def json(self, name):
        return json.loads((self.out / name).read_text())

    def rows(self, name):
        with (self.out / name).open() as file:
            return list(csv.DictReader(file))

    def close(self):
        if self.process.poll() is None:
            self.interrupt()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(timeout=60)
            self.process.kill()
        self.process.stdin.close()


class Probe:
    """Listens, publishes and calls services, as a user's own node would."""

    def __init__(self, domain, eventually):
        import rclpy
        from rclpy.executors import SingleThreadedExecutor
        from rclpy.signals import SignalHandlerOptions

        self._context = rclpy.Context()
        rclpy.init(context=self._context, domain_id=domain, signal_handler_options=SignalHandlerOptions.NO)
        self.node = rclpy.create_node("probe", context=self._context)
        self.heard = defaultdict(list)
        self._eventually = eventually
        self._executor = SingleThreadedExecutor(context=self._context)
        self._executor.add_node(self.node)
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._spin)
        self._thread.start()

    def listen(self, kind, topic, qos=50):
        self.node.create_subscription(kind, topic, self.heard[topic].append, qos)
        return self.heard[topic]

    def publisher(self, kind, topic, listeners=1):
        publisher = self.node.create_publisher(kind, topic, 50)
        self._eventually(lambda: publisher.get_subscription_count() >= listeners, f"a listener on {topic}")
        return publisher

    def call(self, service):
        from std_srvs.srv import Trigger

        client = self.node.create_client(Trigger, service)
        self._eventually(client.service_is_ready, service)
        future = client.call_async(Trigger.Request())
        self._eventually(future.done, f"an answer from {service}")
        return future.result()

    def close(self):
        self._closing.set()
        self._thread.join()
        self.node.destroy_node()
        self._context.try_shutdown()

    def _spin(self):
        while not self._closing.is_set():
            self._executor.spin_once(timeout_sec=0.05)


@pytest.fixture
def domain():
    worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:])  # no two fly in one domain
    return 70 + worker % 6 * 5 + next(_domains) % 5


@pytest.fixture
def probe(domain, eventually):
    with contextlib.closing(Probe(domain, eventually)) as probe:
        yield probe


@pytest.fixture
def start_demo(tmp_path, domain, free_ports):
    with contextlib.ExitStack() as stack:

        def start(*arguments):
            ports = ("--set", f"virtual.port={free_ports(16)}", "--set", "view.enabled=false")
            return stack.enter_context(contextlib.closing(Demo(tmp_path, domain, [*ports, *arguments])))

        yield start
