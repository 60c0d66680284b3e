"""One flight of the real demo, flown from the page in a real browser."""

import contextlib
import os
import signal

import numpy as np
from sensor_msgs.msg import PointCloud2

from swarm_planner.study.replay.folder import open_run
from swarm_planner.wire import read_cloud

from ..view.browser import address_in, chromium, map_pixels, press, visit, where_cluster_is

SETTINGS = ("view.enabled=true", "view.port=0", "fleet.size=2", "crowds.speed=0", "ferry.planner=static")


def test_an_operator_flies_the_demo_from_the_page(start_demo, probe, eventually):
    def wait_until_all(state):
        eventually(lambda: page.locator("#drones .state").all_inner_texts() == [state] * 2, f"both {state}")

    def crowd_centres():
        return np.column_stack(list(read_cloud(crowds[-1], ("x", "y")).values()))

    with chromium() as window, contextlib.ExitStack() as resuming:
        demo = start_demo("--duration", "600", *(word for each in SETTINGS for word in ("--set", each)))
        crowds, page = probe.listen(PointCloud2, "crowds"), window.new_page()
        visit(page, eventually(lambda: address_in(demo.output), "the address"))
        wait_until_all("flying")
        assert " V" in page.inner_text("#drones")
        assert "✓✓" in page.inner_text("#checks")

        # Neither a double click nor Enter gets past the emergency stop's question.
        page.get_by_role("button", name="Emergency stop").dblclick()
        page.get_by_role("button", name="Cut the motors").wait_for()
        page.keyboard.press("Enter")
        page.get_by_role("dialog").wait_for(state="detached")

        # The scene draws, and a crowd goes where it is dragged: towards the middle.
        crowd = eventually(lambda: where_cluster_is(map_pixels(page), 0).tolist(), "the users")
        box, before = page.locator("canvas[data-engine]").bounding_box(), crowd_centres()
        corner, middle = np.array([box["x"], box["y"]]), np.array([box["width"], box["height"]]) / 2
        grip = corner + np.mean(crowd, axis=0)
        page.mouse.move(*grip)
        page.mouse.down()
        page.mouse.move(*(grip + corner + middle) / 2, steps=2)
        page.mouse.up()

        def halved():
            ratios = np.linalg.norm(crowd_centres(), axis=1) / np.linalg.norm(before, axis=1)
            return 0.3 < ratios.min() < 0.7 and ratios.max() > 0.99

        eventually(halved, "one crowd to move")

        # A click chooses the sender, and the next the receiver.
        ends = [page.get_by_label(label) for label in ("From user", "To user")]
        for end in ends:
            end.fill("999")
        press(page, "Send and follow")
        page.get_by_text("there is no user 999").wait_for()
        page.mouse.click(*corner + where_cluster_is(map_pixels(page), 1).mean(axis=0))
        page.mouse.click(*(grip + corner + middle) / 2)
        eventually(
            lambda: sorted(int(end.input_value()) // 25 for end in ends) == [0, 1], "one of each crowd"
        )
        message = "Your message, user {} to user {}.".format(*(end.input_value() for end in ends))
        press(page, "Send and follow")
        page.get_by_text(f"{message} On its way").wait_for()
        delivered = page.inner_text("#figures")
        page.get_by_label("Planner").first.click()
        page.get_by_role("option", name="tsp").click()
        page.locator("#banner", has_text="planner tsp").wait_for()

        page.reload()
        page.get_by_text(f"{message} Delivered").wait_for()
        assert "planner tsp" in page.inner_text("#banner")
        assert page.inner_text("#figures") != delivered
        eventually(lambda: len(where_cluster_is(map_pixels(page), 1)), "the users again")

        # The director would end the demo soon after the landing.
        os.kill(director := demo.pid_of("demo_director"), signal.SIGSTOP)
        resuming.callback(os.kill, director, signal.SIGCONT)
        press(page, "Hold")
        wait_until_all("holding")
        press(page, "Resume")
        wait_until_all("flying")
        press(page, "Land")
        wait_until_all("ready")
        press(page, "Emergency stop")
        press(page, "Cut the motors")
        wait_until_all("cut")
        press(page, "Take off")
        page.get_by_text("Take off failed: cf1").wait_for()
    demo.interrupt()
    demo.wait()
    truth = demo.json("summary.json")["truth"]
    assert (truth["contacts"], truth["falls"]) == (0, 0)
    assert all(float(row["z"]) < 0.1 for row in demo.rows("flight.csv")[-2:])

    # The recording tells the same story, in whatever order it is looked at.
    reel = open_run(demo.out).reel
    times = np.linspace(reel.start, reel.end, 80)
    frames = [reel.frame(time) for time in times]
    assert {"flying", "cut"} <= {frame.drones[0].state for frame in frames}
    assert {"static", "tsp"} <= {frame.planner for frame in frames}
    again = reel.frame(times[50])
    np.testing.assert_equal(again.scene.drones, frames[50].scene.drones)
    assert (again.drones[0].state, again.planner) == (frames[50].drones[0].state, frames[50].planner)
