import gzip
import subprocess
import sys
from pathlib import Path

import pytest

from swarm_planner.configure import change, dump_settings, load_settings
from swarm_planner.errors import InputError
from swarm_planner.settings import Settings
from swarm_planner.yamlfile import parse_yaml

TEXT = "# Größe\nfleet:\n  size: 7\ndtn:\n  buffer: 2e6\nferry.planner: tsp\ncoverage:\n"


def load(tmp_path, content, *overrides):
    path = tmp_path / "settings.yaml"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return load_settings([path], overrides)


def test_the_defaults_are_table_one():
    s = Settings()
    assert (s.duration, s.epoch, s.fleet.size, s.fleet.speed) == (43_200, 10, 10, 20)
    assert (s.coverage.range, s.coverage.capacity_ratio, s.ferry.rotation_interval) == (1000, 1.3, 60)
    assert (s.dtn.range, s.dtn.rate, s.dtn.buffer, s.dtn.ttl) == (100, 6_570_000, 20_000_000, 18_000)


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n"),
        gzip.compress(TEXT.encode(), mtime=0),
    ],
    ids=["plain", "mark", "utf-16", "utf-16 unmarked", "crlf", "gzip"],
)
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, content):
    settings = load(tmp_path, content)
    assert (settings.fleet.size, settings.dtn.buffer, settings.ferry.planner) == (7, 2_000_000, "tsp")


def test_set_overrides_the_file(tmp_path):
    settings = load(tmp_path, TEXT, "fleet.size = 010", "area=[0, 0, 5, 8]")
    assert (settings.fleet.size, settings.area, settings.ferry.planner) == (10, (0, 0, 5, 8), "tsp")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("fleet:\n  sped: 3", "line 2: there is no setting 'fleet.sped'. Did you mean fleet.speed?"),
        ("ttl: 3", "Did you mean dtn.ttl?"),
        ("fleet: 3", "line 1: fleet is a group"),
        ("seed: 1\nseed: 2", "line 2: 'seed' is already set on line 1"),
        ("fleet.size: 1\nfleet:\n  size: 2", "line 3: fleet.size is already set"),
        ("fleet:\n\tsize: 3", "line 2: not valid YAML: use spaces"),
        ("\nepoch: 1,5", "line 2: epoch = '1,5': write numbers with a decimal point"),
        ("epoch: 1:30", "line 1: epoch = '1:30'"),
        ("epoch: true", "not a true or false setting"),
        ("epoch: nan", "finite"),
        ("fleet:\n  size: -1", "line 2: fleet.size = -1: should be greater than or equal to 1"),
        ("area: [5, 0, 1, 1]", "each minimum below its maximum"),
        ("- 1", "key: value"),
        ("a: &a [*a]", "refers to itself"),
        ("\n# Größe".encode("cp1252"), "line 2: byte 0xf6 is not UTF-8"),
        pytest.param("#" * 1_000_001, "limit of 1 MB", id="huge"),
    ],
)
def test_a_broken_file_names_its_line_and_cause(tmp_path, content, words):
    with pytest.raises(InputError) as error:
        load(tmp_path, content)
    assert words in str(error.value)
    assert "\n" not in str(error.value)


def test_outside_the_checkout_a_shipped_file_is_pointed_to(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError) as error:
        load_settings([Path("config/spare.yaml")])
    shipped = Path(str(error.value).partition("swarm_planner is ")[2])
    assert load_settings([shipped]).energy.enabled
    with pytest.raises(InputError, match="Cannot read config/mine"):
        load_settings([Path("config/mine.yaml")])
    Path("config").mkdir()
    Path("config/spare.yaml").write_text("seed: 7")
    assert load_settings([Path("config/spare.yaml")]).seed == 7


def test_a_path_is_relative_to_the_file_that_names_it(tmp_path):
    assert load(tmp_path, "city:\n  file: town.geojson").city.file == tmp_path / "town.geojson"


def test_dumped_settings_read_back_the_same(tmp_path):
    settings = change(Settings(), {"area": [0, 0, 1, 2], "dtn.rate": 1e-7, "city.file": tmp_path / "a: b"})
    assert load(tmp_path, dump_settings(settings)) == settings


def test_reading_settings_loads_no_heavy_library():
    heavy = "{'rclpy', 'cflib', 'numba', 'ot', 'ortools', 'scipy', 'matplotlib'}"
    code = f"import sys, swarm_planner.configure; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"


def test_non_breaking_spaces_lay_out_a_file_like_plain_ones(tmp_path):
    assert load(tmp_path, TEXT.replace("7", "7 # seven").replace(" ", "\u00a0")) == load(tmp_path, TEXT)


def test_non_breaking_spaces_within_a_value_are_kept():
    document = parse_yaml('a:\u00a0x\u00a0y\nb: "x,\u00a0y"', "")
    assert document.data == {"a": "x\u00a0y", "b": "x,\u00a0y"}
