"""What the view's process costs with 16 drones and 10,000 users, all moving ten times a second.

The real node listens to topics that this process publishes, and serves one WebSocket, as a page opens it.
"""

import os
import re
import subprocess
import sys
import threading
import time
from pathlib import Path

import msgspec
import numpy as np
import viser
import zstandard
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

DRONES, USERS, RATE = 16, 10_000, 10
SETTLING, SECONDS = 6, 20


def publish(stopping: threading.Event) -> None:
    """Users at `RATE`, and each other topic as often as a flight has it."""
    import rclpy
    from diagnostic_msgs.msg import DiagnosticArray

    from swarm_planner.flight.supervisor import State
    from swarm_planner.flight.swarm import SwarmState
    from swarm_planner.nodes.base import LATCHED
    from swarm_planner.nodes.clouds import ground_message
    from swarm_planner.nodes.messages import centroids_message, pose_message, status_message
    from swarm_planner.nodes.swarm_message import swarm_message

    rclpy.init()
    node, publishers = rclpy.create_node("benchmark"), {}

    def send(topic: str, message: object) -> None:
        if topic not in publishers:
            publishers[topic] = node.create_publisher(
                type(message), topic, LATCHED if topic == "rotation" else 4
            )
        publishers[topic].publish(message)

    rng, names = np.random.default_rng(0), [f"cf{row + 1}" for row in range(DRONES)]
    centres = np.stack(np.meshgrid(*[np.linspace(-1.4, 1.4, 4)] * 2), axis=-1).reshape(-1, 2)
    ids, pairs = np.arange(USERS), np.arange(32 * DRONES)
    users = centres[ids % DRONES] + rng.normal(0, 0.15, (USERS, 2))
    swarm = SwarmState.at(np.column_stack([centres, np.full(DRONES, 0.6)]))
    swarm.states[:], swarm.voltages[:] = State.FLYING, 3.9
    health = {"link_quality": 0.98} | {f"check/{number}": "pass: fine" for number in range(7)}
    tick, began = 0, time.monotonic()
    while not stopping.wait(max(began + tick / (3 * RATE) - time.monotonic(), 0)):
        tick, now, phase = tick + 1, time.time(), time.monotonic() - began + np.arange(DRONES)
        if tick % 2 == 0:
            swarm.positions[:, :2] = centres + 0.4 * np.column_stack([np.cos(phase), np.sin(phase)])
            swarm.measured[:] = time.monotonic()
            send("swarm", swarm_message(swarm, range(DRONES)))
        if tick % 3 == 0:
            users += rng.normal(0, 0.002, users.shape)
            columns = {"id": ids, "cluster": ids % DRONES, "served": rng.random(USERS)}
            send("coverage", ground_message(users, columns | {"holds": rng.random(USERS) < 0.5}, now))
        if tick % 7 == 0:
            for name, goal in zip(names, np.roll(centres, 1, axis=0), strict=True):
                send(f"{name}/goal", pose_message(np.append(goal, 0.6), now))
            figures = {
                "time": 30 * phase[0],
                "coverage_now": rng.random(),
                "messages": tick,
                "delivered": tick // 2,
            }
            send("mission", status_message("mission", "", figures))
            send("rotation", status_message("binary", "", {"count": tick // 90, "jump": 1, "arrived": 0}))
            send(
                "followed_message",
                status_message("", "", {"source": 0, "destination": 9, "state": "travelling"}),
            )
            send("centroids", centroids_message(centres + rng.normal(0, 0.002, centres.shape), now))
            send("crowds", ground_message(centres, {"id": np.arange(DRONES)}, now))
            spread = {"cluster": pairs % DRONES, "origin": pairs // 32}
            send("spread", ground_message(centres[spread["cluster"]], spread, now))
        if tick % 30 == 0:
            send("/diagnostics", DiagnosticArray(status=[status_message(name, "", health) for name in names]))
    rclpy.try_shutdown()


def watch(url: str, batches: list[tuple[int, bool, bool]]) -> None:
    """Note each batch's size, and whether it moves the drones and the users."""
    camera = {"wxyz": (1, 0, 0, 0), "position": (0, -9, 9), "look_at": (0, 0, 0), "up_direction": (0, 0, 1)}
    camera |= {"fov": 0.5, "near": 0.5, "far": 99.0, "image_height": 900, "image_width": 1200}
    hello = {"origin": url.rstrip("/"), "subprotocols": [f"viser-v{viser.__version__}"]}
    with connect(url.replace("http", "ws", 1), max_size=None, proxy=None, **hello) as socket:
        socket.send(msgspec.msgpack.encode({"type": "ViewerCameraMessage", **camera}))
        try:
            for batch in socket:
                orders = zstandard.decompress(batch[16 : 16 + int.from_bytes(batch[8:16], "little")])
                batches.append((len(batch), b"/drones/0" in orders, b"/users/known" in orders))
        except ConnectionClosed:
            pass


def cpu_seconds(process: int) -> float:
    fields = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def main() -> None:
    os.environ |= {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", "OPENBLAS_NUM_THREADS": "1"}
    os.environ["ROS_DOMAIN_ID"] = "61"  # apart from any flight, whose drones would follow these goals
    command = [sys.executable, "-m", "swarm_planner.nodes", "view", "--ros-args"]
    command += ["-p", f"fleet.size:={DRONES}", "-p", "view.port:=0"]
    stopping, batches = threading.Event(), []
    publisher = threading.Thread(target=publish, args=(stopping,))
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as view:
        try:
            address = re.search(r"http\S+", view.stdout.readline())
            if address is None:
                sys.exit("The view did not start.")
            publisher.start()
            threading.Thread(target=watch, args=(address[0], batches), daemon=True).start()
            time.sleep(SETTLING)
            first, used, began = len(batches), cpu_seconds(view.pid), time.monotonic()
            time.sleep(SECONDS)
            wall, used = time.monotonic() - began, cpu_seconds(view.pid) - used
            size, drones, users = np.array(batches[first:], float).reshape(-1, 3).sum(axis=0) / wall
        finally:
            stopping.set()
            view.kill()
    publisher.join()
    print(f"{DRONES} drones and {USERS:,} users, over {wall:.0f} s")
    print(f"Drones redrawn    {drones:.1f} times a second")
    print(f"Users redrawn     {users:.1f} times a second")
    print(f"CPU over wall     {used / wall:.2f} cores")
    print(f"Sent to the page  {size / 1e6:.1f} MB/s")


if __name__ == "__main__":
    main()
