import pytest

from swarm_planner.crazyflie.fleet import Drone, dump_fleet
from swarm_planner.crazyflie.virtual.server import VirtualServer
from swarm_planner.crazyflie.virtual.swarm import VirtualSwarm


@pytest.fixture
def fleet_with_a_ghost(tmp_path, free_ports):
    with VirtualServer(VirtualSwarm([(0, 0)]), 0) as server:
        ghost = Drone("ghost", f"udp://127.0.0.1:{free_ports(1)}", (1, 0, 0))
        (tmp_path / "fleet.yaml").write_text(dump_fleet((Drone("cf1", server.uris[0], (0, 0, 0)), ghost)))
        yield (
            "--drones",
            "fleet.yaml",
            "--set",
            "flight.connect_timeout=1.5",
            "--set",
            "preflight.max_latency=5",
        )


def test_every_drone_gets_a_checklist_and_an_absent_one_fails_it(command, fleet_with_a_ghost):
    status, output, errors = command("check", *fleet_with_a_ghost)
    assert (status, errors) == (1, "Error: Not ready to fly: ghost.\n")
    assert "PASS  estimator" in output
    assert "FAIL  link         nothing answers" in output


def test_the_operator_can_allow_an_absent_drone(command, fleet_with_a_ghost):
    status, output, _ = command("check", *fleet_with_a_ghost, "--set", "preflight.allow_absent=true")
    assert (status, output.splitlines()[-1]) == (0, "Ready to fly without ghost.")


@pytest.mark.parametrize(
    ("override", "words"),
    [("preflight.radio_rate=50", "Radio 0 carries about 50"), ("mocap.topic=poses", "with {drone} in it")],
)
def test_bad_input_is_refused_before_any_link_is_opened(command, tmp_path, override, words):
    (tmp_path / "fleet.yaml").write_text(dump_fleet((Drone("cf1", "radio://0/80/2M", (0, 0, 0)),)))
    status, output, errors = command("check", "--drones", "fleet.yaml", "--set", override)
    assert (status, output, words in errors) == (2, "", True)
