"""An offline run played back: its frames, bad folders, and the page in a real browser."""

import contextlib
import dataclasses
import http.server
import json
import shutil
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

from swarm_planner.configure import load_settings
from swarm_planner.errors import InputError
from swarm_planner.mobility.models import generate_trace
from swarm_planner.study.replay.folder import open_run
from swarm_planner.study.run import write_run
from swarm_planner.study.simulation import simulate

from .browser import address_in, chromium, map_pixels, press, visit, where_cluster_is

NAME = "=<img src=x>"  # markup in a page, and a formula in a spreadsheet
WITHOUT_ROS = (
    "import sys; sys.modules.update(dict.fromkeys(['rclpy', 'std_msgs', 'sensor_msgs', 'diagnostic_msgs']));"
    "from swarm_planner.cli.main import main; main()"
)


@pytest.fixture(scope="module")
def run():
    settings = load_settings(overrides=["duration=3600", "fleet.size=3", "area=[0, 0, 3000, 3000]"])
    trace = generate_trace(settings.mobility, duration=settings.duration, area=settings.area, seed=1)
    return simulate(dataclasses.replace(trace, ids=tuple(NAME + each for each in trace.ids)), settings)


@pytest.fixture(scope="module")
def folder(run, tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    write_run(folder, run)
    return folder


def test_the_last_frame_agrees_with_the_summary(run, folder):
    reel = open_run(folder).reel
    last = reel.frame(reel.end)
    assert (last.messages, last.delivered) == (run.figures["messages"], run.figures["delivered"])
    assert last.mean_coverage == pytest.approx(run.figures["coverage"], abs=0.01)
    np.testing.assert_allclose(last.scene.drones[:, :2], run.tracks[-1], atol=0.01)
    assert reel.frame(reel.start).delivered == 0 < last.delivered


def test_a_followed_message_is_with_its_destination_once_delivered(folder):
    reel, states = open_run(folder).reel, set()
    for time in np.arange(0, reel.end, 30.0):
        frame = reel.frame(time)
        if (message := frame.followed) is not None:
            states.add(message.state)
            [there] = frame.scene.users[frame.user_ids == message.destination]
            np.testing.assert_allclose(message.ends[1], there)
            assert (message.destination in frame.user_ids[message.holders]) == (message.state == "delivered")
    assert states == {"travelling", "delivered"}


def test_a_folder_cannot_choose_who_sees_the_page(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "run")
    summary = json.loads((copy / "summary.json").read_text())
    summary["settings"] |= {"view": {"host": "0.0.0.0"}, "from_a_later_version": 1}
    (copy / "summary.json").write_text(json.dumps(summary))
    assert open_run(copy).settings.view.host == "127.0.0.1"


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("playback.npz", None, "neither recording/ nor playback.npz"),
        ("playback.npz", "text", "damaged"),
        ("summary.json", "{", "not JSON"),
        ("summary.json", '{"format": 2}', "format 1"),
        ("deliveries.csv", None, "deliveries.csv"),
        ("deliveries.csv", "id,created\n1,soon\n", "no longer as"),
        ("deliveries.csv", "id,source,destination,created,delivered\n", "not of the same run"),
    ],
)
def test_a_damaged_folder_is_refused_with_its_cause(folder, tmp_path, name, content, cause):
    path = shutil.copytree(folder, tmp_path / "run") / name
    path.unlink() if content is None else path.write_text(content)
    with pytest.raises(InputError, match=cause):
        open_run(path.parent)


@contextlib.contextmanager
def other_site(visits):
    class Blank(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            visits.append(self.path)
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Blank) as site:
        threading.Thread(target=site.serve_forever, args=(0.05,), daemon=True).start()
        yield f"127.0.0.1:{site.server_port}"
        site.shutdown()


@contextlib.contextmanager
def replaying(folder):
    command = [sys.executable, "-c", WITHOUT_ROS, "replay", str(folder), "--set", "view.port=0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process, address_in(process.stdout.readline())
        finally:
            process.kill()


OPEN_A_SOCKET = """url => new Promise(done => {
    const socket = new WebSocket(url);
    socket.onopen = () => done("open");
    socket.onerror = () => done("refused");
})"""


def test_replay_in_a_browser_with_no_ros_and_no_network(folder, eventually, monkeypatch):
    monkeypatch.setenv("SWARM_PLANNER_VIEW_TOKEN", "0123456789abcdef")
    requests, errors, visits = [], [], []
    with chromium() as window, replaying(folder) as (process, url), other_site(visits) as other:
        page = window.new_page()
        window.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        visit(page, url)
        began = page.inner_text("#clock")
        eventually(lambda: page.inner_text("#clock") != began, "time to pass")

        press(page, "Pause")
        page.get_by_role("button", name="Play").wait_for()
        page.locator("input[inputmode=decimal]").fill("1800")
        eventually(lambda: page.inner_text("#clock") == "0:30:00", "the slider")
        expected = open_run(folder).reel.frame(1800)
        assert page.inner_text("#coverage") == f"{expected.coverage:.0%}"
        assert f"user {expected.followed.source} to" in page.inner_text("#followed")
        assert page.locator("#followed img").count() == 0
        eventually(
            lambda: all(len(where_cluster_is(map_pixels(page), each)) for each in range(3)), "the users"
        )

        page.get_by_label("Speed").first.click()
        page.get_by_role("option", name="64x").click()
        press(page, "Play")
        eventually(lambda: page.inner_text("#clock") == "1:00:00", "the end", timeout=30)  # 96 s at 1x
        assert not errors
        assert all(each.startswith((url, "blob:", "data:")) for each in requests)

        # The page reaches only its own server, and only the page reaches that.
        socket = url.replace("http", "ws")
        assert page.evaluate(OPEN_A_SOCKET, f"ws://{other}/") == "refused"
        assert not visits
        stranger = window.new_page()
        stranger.goto(f"http://{other}/")
        assert stranger.evaluate(OPEN_A_SOCKET, socket) == "refused"
        with stranger.expect_console_message(lambda line: "frame-ancestors" in line.text):
            stranger.set_content(f'<iframe src="{url}"></iframe>')
        assert page.evaluate(OPEN_A_SOCKET, socket) == "open"

        assert page.locator("#silence").is_hidden()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
        page.locator("#silence").wait_for(state="visible")
