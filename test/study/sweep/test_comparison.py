import pytest

from swarm_planner.configure import known_keys, load_settings
from swarm_planner.errors import InputError
from swarm_planner.ferry.registry import PLANNERS
from swarm_planner.resources import config_file
from swarm_planner.study.sweep.comparison import plan_comparison
from swarm_planner.study.sweep.job import Job, run_job
from swarm_planner.study.sweep.relevance import bears_on
from swarm_planner.study.sweep.sweeps import list_sweeps, parse_sweep, vary

from .small import small, write_trace


def sweep(text, *overrides):
    return list_sweeps(small(f"study.sweeps={{S: {{{text}}}}}", *overrides))[0]


def test_every_built_in_planner_is_compared_unless_some_are_named():
    assert [each.planner for each in list_sweeps(small())[0].variants] == list(PLANNERS)
    assert [each.planner for each in list_sweeps(small("ferry.planner=tsp"))[0].variants] == ["tsp"]


def test_a_sweep_is_a_grid_in_which_each_variant_has_its_own_settings():
    variants = sweep("fleet: {size: [3, 4]}, dtn.router: [direct, epidemic]", "study.planners=tsp").variants
    assert [(each.settings.fleet.size, each.settings.dtn.router) for each in variants] == [
        (3, "direct"),
        (3, "epidemic"),
        (4, "direct"),
        (4, "epidemic"),
    ]


def test_a_planner_that_ignores_the_setting_has_one_variant_and_is_everyones_baseline():
    found = sweep("ferry.rotation_interval: [60, 60.0, 600]", "study.planners=circular,tsp")
    assert [each.label for each in found.variants] == [
        "circular",
        "tsp, ferry.rotation_interval=60",
        "tsp, ferry.rotation_interval=600",
    ]
    assert [found.baseline(each) for each in found.variants] == [None, found.variants[0], found.variants[0]]


def test_the_baseline_is_the_first_planner_at_the_same_values():
    found = sweep("fleet.size: [3, 4]", "study.planners=tsp,binary,none")
    tsp3, tsp4 = found.variants[:2]
    assert [found.baseline(each) for each in found.variants] == [None, tsp3, tsp3, tsp4, tsp3]


@pytest.mark.parametrize("planner", ["tsp", "binary", "static", "circular", "random-waypoint", "none"])
def test_the_settings_that_a_planner_is_said_to_ignore_do_not_change_its_run(planner):
    others = {
        "ferry.priority": 0.9,
        "ferry.timing": "dwell",
        "ferry.rotation_interval": 20,
        "ferry.alternate": True,
        "fleet.size": 6,
        "fleet.speed": 3,
        "coverage.range": 30,
    }
    ignored = {key: others[key] for key in others if key in known_keys() and not bears_on(key, planner)}
    settings = small(f"ferry.planner={planner}")
    plain, changed = Job(settings), Job(vary(settings, ignored | {"flight.height": 1.1}, ""))
    assert changed.key == plain.key
    assert run_job(changed) == run_job(plain) != run_job(Job(vary(settings, {"dtn.range": 300}, "")))


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("fleet.size=4, 8,16", [4, 8, 16]),
        ("fleet.size=[4,8]", [4, 8]),
        ("dtn.router=direct", ["direct"]),
        ("ferry.planner=tsp,dir/mine.py:Mine", ["tsp", "dir/mine.py:Mine"]),
        ("area=[0,0,9,9],[0,0,5,5]", [[0, 0, 9, 9], [0, 0, 5, 5]]),
    ],
)
def test_values_are_read_as_people_type_them(text, values):
    assert parse_sweep([text]) == {text.partition("=")[0]: values}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("fleet.sise: [1]", "Did you mean fleet.size"),
        ("fleet.size: [2, 0]", "The sweep 'S': fleet.size = 0"),
        ("fleet.size: []", "gives no values for fleet.size"),
        ("seed: [1, 2]", "Set study.seeds"),
        ("flight.height: [1, 2]", "no effect on an offline run"),
        ("ferry.planner: circular, ferry.timing: [fixed, dwell]", "no effect on circular"),
        ("energy.spares: [1, 2]", "no effect without energy.enabled=true"),
        ("ferry.planner: tps", "did you mean 'tsp'"),
        ("ferry.planner: 'absent.py:Mine'", "no planner file"),
        ("epoch: [10, 1e-6]", "more than the limit"),
        (f"fleet.size: {list(range(1, 200))}, fleet.speed: {list(range(1, 200))}", "the limit is 10,000"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_run(text, cause):
    with pytest.raises(InputError, match=cause):
        plan_comparison([], small(f"study.sweeps={{S: {{{text}}}}}"))


def test_a_swept_run_still_takes_its_duration_from_the_trace(tmp_path):
    settings = load_settings([], ["study.sweeps={S: {fleet.size: [2, 3]}}"])
    jobs = plan_comparison([write_trace(tmp_path / "a.csv", 0)], settings).jobs
    assert {job.inputs["settings"]["duration"] for job in jobs} == {200}


def test_seeds_are_samples_on_one_trace_but_not_among_several(tmp_path):
    paths = [write_trace(tmp_path / folder / "day.csv", seed) for seed, folder in enumerate("ab")]
    settings = small("study.seeds=2", "seed=5")
    alone, several = (plan_comparison(some, settings).scenarios for some in (paths[:1], paths))
    assert [(each.seed, each.sample) for each in alone] == [(5, 0), (6, 1)]
    assert [(each.seed, each.sample) for each in several] == [(5, 0), (6, 0), (5, 1), (6, 1)]
    assert {each.name for each in several} == set(map(str, paths))


def test_the_same_movement_may_not_count_twice(tmp_path):
    with pytest.raises(InputError, match="hold the same movement"):
        plan_comparison([write_trace(tmp_path / name, 0) for name in ("a.csv", "b.csv")], small())


def test_a_model_cannot_be_swept_on_trace_files(tmp_path):
    with pytest.raises(InputError, match="no effect with trace files"):
        plan_comparison([write_trace(tmp_path / "a.csv", 0)], small("study.sweeps={S: {mobility.users: 5}}"))


def test_the_papers_study_has_thirty_traces_and_shares_runs_between_its_sweeps():
    comparison = plan_comparison([], load_settings([config_file("paper.yaml")]))
    assert len({each.sample for each in comparison.scenarios}) == 30
    assert {job.settings.mobility.model for job in comparison.jobs} == {"random-waypoint", "smooth", "slaw"}
    assert (len(comparison.jobs), len({job.key for job in comparison.jobs})) == (19 * 30, 16 * 30)
