import pytest

from swarm_planner.crazyflie.fleet import Drone, dump_fleet, read_fleet
from swarm_planner.crazyflie.placement import check_placement, virtual_fleet
from swarm_planner.errors import InputError
from swarm_planner.flight.settings import FlightSettings
from swarm_planner.resources import config_file

FLEET = """
fileversion: 3
robots:
  left: &common
    uri: radio://0/80/2M/E7E7E7E701
    initial_position: [-1, 0, 0]
    type: small
  right:
    <<: *common
    uri: radio://1/90/2M/E7E7E7E702
    initial_position: [1, 0.5, 0]
    firmware_params: {stabilizer: {controller: 1}}
  spare: {enabled: false}
robot_types:
  small:
    big_quad: false
    firmware_params: {locSrv: {extPosStdDev: 1e-3}}
all:
  firmware_params: {stabilizer: {controller: 2}}
"""


def read(tmp_path, text):
    (tmp_path / "fleet.yaml").write_text(text)
    return read_fleet(tmp_path / "fleet.yaml")


def test_a_robots_parameters_outrank_its_types_and_those_for_all(tmp_path):
    left, right = read(tmp_path, FLEET)
    assert (left.name, left.start, left.radio, right.radio) == ("left", (-1, 0, 0), "radio_0", "radio_1")
    assert left.parameters == {"stabilizer.controller": 2, "locSrv.extPosStdDev": 0.001}
    assert right.parameters == {"stabilizer.controller": 1, "locSrv.extPosStdDev": 0.001}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("0/80/2M", "0/800/2M", "line 5: left has the uri"),
        ("[-1, 0, 0]", "[-1, 0]", "line 6: left needs `initial_position"),
        ("[-1, 0, 0]", "[-1,5, 0, 0]", "line 6: left needs `initial_position"),
        ("type: small", "type: big", "line 7: type 'big'"),
        ("right:", "my-drone:", "line 8: 'my-drone' cannot name"),
        ("controller: 2", "controller: pid", "controller must be a number"),
        ("robots:", "drones:", "no enabled drone"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, FLEET.replace(old, new))


@pytest.mark.parametrize(
    ("start", "words"), [((0.1, 0, 0), "0.10 m apart"), ((1.99, 0, 0), "inside the arena")]
)
def test_an_unsafe_start_is_refused(start, words):
    fleet = (Drone("a", "udp://127.0.0.1:1", (0, 0, 0)), Drone("b", "udp://127.0.0.1:2", start))
    with pytest.raises(InputError, match=words):
        check_placement(fleet, FlightSettings())


@pytest.mark.parametrize("count", [1, 2, 5, 16, 49])
def test_virtual_drones_stand_safely_and_their_file_reads_back(tmp_path, count):
    fleet = virtual_fleet(count, 19850, FlightSettings())
    check_placement(fleet, FlightSettings())
    assert read(tmp_path, dump_fleet(fleet)) == fleet


def test_the_example_fleet_fits_the_default_arena():
    fleet = read_fleet(config_file("crazyflies.yaml"))
    check_placement(fleet, FlightSettings())
    assert [drone.radio for drone in fleet] == ["radio_0"] * 4
