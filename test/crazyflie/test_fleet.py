import pytest

from swarm_planner.crazyflie.fleet import Drone, dump_fleet, read_fleet
from swarm_planner.crazyflie.placement import check_placement, virtual_fleet
from swarm_planner.crazyflie.traffic_budget import check_radios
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
    firmware_params: {stabilizer: {controller: '1'}}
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
        ("uri: radio://0/80/2M/E7E7E7E701", "uri:", "line 5: left has no uri"),
        ("big_quad: false", "battery: {voltage_critical: low}", "line 16: voltage_critical must be a number"),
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


@pytest.mark.parametrize(
    "uri",
    [
        "radio://0/80/2M/E7E7E7E701",
        "radio://1/80/2M/e7e7e7e701",
        "radio://*/080/2m/E7E7E7E701/?rate_limit=99",
    ],
)
def test_two_uris_that_reach_one_drone_are_refused(tmp_path, uri):
    with pytest.raises(InputError, match="line 10: right has the uri of left"):
        read(tmp_path, FLEET.replace("radio://1/90/2M/E7E7E7E702", uri))


def test_a_types_battery_levels_and_an_empty_group_of_parameters_are_read(tmp_path):
    text = FLEET.replace("big_quad: false", "battery: {voltage_warning: 3.9, voltage_critical: 3.6}")
    left, _ = read(tmp_path, text.replace("{locSrv: {extPosStdDev: 1e-3}}", "{ring: }"))
    assert (left.voltage_warning, left.voltage_critical) == (3.9, 3.6)
    assert left.parameters == {"stabilizer.controller": 2}


def radio_fleet(*prefixes, query=""):
    return tuple(Drone(f"cf{i}", f"radio://{each}/{i}{query}", (i, 0, 0)) for i, each in enumerate(prefixes))


@pytest.mark.parametrize(
    ("fleet", "words"),
    [
        (radio_fleet(*["0/80/2M"] * 6), "Radio 0 carries about 400 packets a second, but cf0, .* need 480"),
        (radio_fleet(*["0/80/250K"] * 3), "Radio 0 carries about 209"),
        (radio_fleet(*["0/80/2M", "1/80/2M"] * 3), "Channel 80"),
        (radio_fleet("0/80/2M", query="?rate_limit=50"), "rate_limit=50"),
    ],
)
def test_a_radio_that_is_asked_for_too_much_is_refused(fleet, words):
    with pytest.raises(InputError, match=words):
        check_radios(fleet, 400)
    check_radios(radio_fleet(*["0/80/2M", "1/90/2M"] * 5), 400)


def test_only_a_drone_on_loopback_is_virtual():
    uris = ("udp://127.0.0.1:1", "udp://localhost:1", "udp://drone.invalid:1", "radio://0/80/2M")
    assert [Drone("a", uri, (0, 0, 0)).is_virtual for uri in uris] == [True, True, False, False]
