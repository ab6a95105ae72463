import random

import pytest

import batch_cases
import fsep
from batch_cases import SMALL, town
from fsep.screening.infection import Infection
from fsep.screening.procedure import setting_of
from fsep.screening.thresholds import try_rules
from fsep_solvers.workers.jobs import stop_at_next_wait
from support import shared, sparse_graph

pytestmark = pytest.mark.usefixtures("in_process")
ASSAY = {"sensitivity": 0.95, "specificity": 0.99}


def design(*args, **options):
    found = fsep.design(*args, **{"time_limit": 0.5} | options)
    assert found.status == "feasible" and found.lower_bound == 0
    return found


def per_person(found, rival=None):
    return (found.quality["comparisons"][rival] if rival else found.quality)["tests_per_person"]


def test_the_stated_figures_hold_in_a_simulation_that_shares_nothing(screened):
    data, rng = town(120), random.Random(0)
    first_case = setting_of(screened.problem).infection.first_case
    tests = cases = reached = 0
    for _ in range(1500):
        infected = batch_cases.batch(data, first_case, rng)
        listed = fsep.decode(screened, batch_cases.positives(screened.pools, infected, rng, 0.9, 0.99)).retest
        tests += screened.tests + len(listed)
        cases += len(infected)
        reached += len(infected.intersection(listed))
    assert screened.retest_rule.threshold and per_person(screened) < 0.95 * per_person(screened, "dorfman")
    assert tests / 1500 / 120 == pytest.approx(per_person(screened), rel=0.05)
    assert cases / 1500 / 120 == pytest.approx(0.02, rel=0.1) and reached / cases > 0.87


def test_a_threshold_keeps_the_miss_if_the_spread_is_a_tenth_lower(screened):
    found = design(town(120), matrix=screened.matrix, prevalence=0.02, miss=0.1, time_limit=20, workers=1, **ASSAY)
    weaker = Infection(found.instance, 0.02, 0.9)
    setting = setting_of(found.problem)
    as_stated, with_less = (
        try_rules(setting, found.rows, [], 0.1, truth, 40_000, [5]).calibration(found.retest_rule)["miss_rate"]
        for truth in (setting.infection, weaker)
    )
    assert weaker.groupings[0].spread == pytest.approx(0.54) and as_stated < with_less <= 0.1


def test_households_are_kept_together_whatever_their_order_and_names():
    data, rng = town(90), random.Random(0)
    name = {i: f"p{k}" for i, k in zip(data["people"], rng.sample(range(999), 90))}
    clusters = [[name[i] for i in home] for home in data["spread"][0]["clusters"]]
    disguised = {"people": rng.sample(list(name.values()), 90), "spread": [{"p": 0.6, "clusters": clusters}]}
    found = design(disguised, prevalence=0.03, time_limit=2)
    assert all(set(home) <= set(pool) or set(pool).isdisjoint(home) for home in clusters for pool in found.pools)
    assert per_person(found) == pytest.approx(per_person(design(data, prevalence=0.03, time_limit=2)), rel=0.06)
    assert per_person(found) < 0.85 * per_person(design(people=90, prevalence=0.03, time_limit=2))


@pytest.mark.parametrize(
    "limits",
    [
        {"max_pool": 5},
        {"max_pool": 1},
        {"max_splits": 1},
        {"max_splits": 2, "max_pool": 9},
        {"tests": 1},
        {"tests": 3, "max_pool": 4},
        {"tests": 40, "max_splits": 1},
        {"tests": 70, "max_pool": 2, "max_splits": 2},
    ],
)
def test_a_labs_limits(limits):
    found = design(town(40), prevalence=0.02, **ASSAY, **limits)
    assert max(map(len, found.pools), default=0) <= limits.get("max_pool", 40)
    assert max(found.matrix.sum(axis=0)) <= limits.get("max_splits", 30)
    assert found.tests == limits.get("tests", found.tests) and found.sampled == found.people


@pytest.mark.parametrize("data", [*SMALL.values(), sparse_graph(30, 50, 0, 0.3), {"people": [1], "edges": []}])
def test_every_kind_of_instance(monkeypatch, data):
    monkeypatch.setattr("fsep.screening.trials.WORK", 1_000_000)
    found = design(data, prevalence=0.05, time_limit=0.2, **ASSAY)
    assert fsep.check(found) and "optimal" not in found.summary() and "Entropy floor" in found.summary()


@pytest.mark.parametrize(("prevalence", "engine"), [(0.01, "pattern search"), (0.22, "Dorfman"), (0.4, "individual")])
def test_the_classical_methods_are_recommended_when_they_win(prevalence, engine):
    found = design(people=240, prevalence=prevalence, sensitivity=0.95, time_limit=4)
    assert found.engine.startswith(engine) and ("recommended" in found.summary()) == (prevalence > 0.1)
    assert all(
        per_person(found) <= per_person(found, rival)
        for rival in {"dorfman", "individual"} & set(found.quality["comparisons"])
    )


def test_too_many_pools_come_with_advice():
    assert "Recommended in place of these pools: Dorfman" in design(people=50, prevalence=0.01, tests=30).summary()


def test_a_stricter_miss_costs_tests():
    usual, strict = (design(people=100, prevalence=0.01, miss=miss, time_limit=2, **ASSAY) for miss in (None, 0.005))
    assert usual.question.miss == 0.05 and strict.quality["miss_rate"] < 0.01 and per_person(strict) > per_person(usual)


def test_dilution_caps_the_pools_and_sets_the_miss():
    found = design(people=100, prevalence=0.002, sensitivity="1=0.99,4=0.96,12=0.9")
    assert max(map(len, found.pools)) <= 12 and found.question.miss == 0.1
    assert found.quality["comparisons"]["individual"]["sensitivity"] > 0.96
    steep = design(people=100, prevalence=0.002, sensitivity={4: 0.99, 32: 0.6}, miss=0.01, max_splits=2)
    assert max(map(len, steep.pools)) <= 4


def test_a_run_repeats():
    first, second = (design(town(50), prevalence=0.02, seed=3, **ASSAY).to_dict() for _ in range(2))
    assert first == second


def test_with_no_time_there_is_still_a_design(stalled):
    found = fsep.design(people=200, prevalence=0.01, time_limit=0.1)
    assert found.stopped == "time limit" and per_person(found) < per_person(found, "dorfman") and fsep.check(found)


def test_an_interrupt_keeps_a_measured_design(monkeypatch):
    def interrupt(*args):
        raise KeyboardInterrupt

    monkeypatch.setattr("fsep_solvers.workers.runner.run", interrupt)
    found = design(people=60, prevalence=0.01, time_limit=60, **ASSAY)
    assert found.interrupted and found.quality["trials"] >= 200


def test_dorfmans_groups_of_eleven_give_the_published_figures():
    """binGroup2's vignette, at prevalence 0.01 with sensitivity and specificity 0.99."""
    pools = [list(range(k, k + 11)) for k in range(1, 111, 11)]
    found = design(people=110, prevalence=0.01, sensitivity=0.99, specificity=0.99, matrix=pools)
    figures = fsep.simulate(found, trials=100_000)
    published = {
        "tests_per_person": 0.2035,
        "sensitivity": 0.9801,
        "specificity": 0.999,
        "positive_predictive_value": 0.9052,
    }
    assert found.retest_rule.negatives == 0 and figures["comparisons"]["dorfman"]["pools"] == 10
    for name, value in published.items():
        low, high = figures["intervals"][name]
        assert high - low < 0.004 and abs(figures[name] - value) < high - low + 0.00005


def test_an_adopted_matrix_must_keep_the_limits():
    for options in ({"max_pool": 2}, {"tests": 3}, {"sensitivity": "2=0.9"}):
        with pytest.raises(fsep.LimitsError):
            design(people=4, prevalence=0.01, matrix=[[1, 2, 3], [3, 4]], **options)


def test_the_workplace_graph(cli):
    path = shared("data/workplace_InVS_tij.dat.zip")
    found = cli("design", path, "--rate", 0.25, "--prevalence", 0.02, "--time-limit", 1, "--json").json
    assert found["quality"]["tests_per_person"] < 0.3 and found["quality"]["miss_rate"] == 0


@pytest.mark.parametrize(
    ("flags", "words", "code"),
    [
        ("--people 9 --prevalence 5", "for 5%, write 0.05", 2),
        ("--people 9 --prevalence 0", "for 1%, write 0.01", 2),
        ("--people 9 --prevalence 1", "for 1%, write 0.01", 2),
        ("--people 9 --prevalence nan", "a share from 0 to 1", 2),
        ("--people 9 --prevalence 0.1 --sensitivity 0.05", "write 0.95", 2),
        ("--people 9 --prevalence 0.1 --sensitivity 95", "write 0.95", 2),
        ("--people 9 --prevalence 0.1 --sensitivity 95%", "such as 0.95", 2),
        ("--people 9 --prevalence 0.1 --sensitivity 1=0.9,8=0.95", "rises", 2),
        ("--people 9 --prevalence 0.1 --sensitivity 0=0.9", "from 1 up", 2),
        ("--people 9 --prevalence 0.1 --sensitivity 1=0.9,1=0.8", "each once", 2),
        ("--people 9 --prevalence 0.1 --specificity 0.01", "write 0.99", 2),
        ("--people 9 --prevalence 0.1 --miss 0.95", "at most 0.5", 2),
        ("--people 9 --prevalence 0.1 --miss 0 --sensitivity 0.9", "such as --miss 0.001, or test everyone alone", 1),
        ("--people 9 --prevalence 0.1 --miss 0.001 --sensitivity 0.9 --max-splits 2", "probability 0.01. Raise", 1),
        ("--people 9 --prevalence 0.1 --errors 1", "--errors does not go with", 2),
        ("--people 9 --prevalence 0.1 --tests 10 --max-splits 1", "fewer --tests", 2),
        ("--people 9 --prevalence 0.1 --engine sat", "a search of its own", 2),
        ("--people 10001 --prevalence 0.1", "past the limit of 10,000", 2),
        ("--people 9", "goes with --prevalence", 2),
        ("--prevalence 0.1", "either an instance, or --people", 2),
        ("roster.csv --people 9 --prevalence 0.1", "either an instance, or --people", 2),
        ("roster.csv --sensitivity 0.9", "goes with --prevalence", 2),
        ("roster.csv --prevalence 0.1 --spread house=0.6", "no column 'house'; row 1 has id, home", 2),
        ("sets.json --prevalence 0.1", "no probabilities", 2),
    ],
)
def test_a_message_says_what_to_do(cli, tmp_path, flags, words, code):
    (tmp_path / "roster.csv").write_text("id,home\na,1\nb,1\n")
    (tmp_path / "sets.json").write_text('{"sets": [[1]]}')
    assert words in cli("design", *flags.split(), code=code).err


def test_a_search_that_is_stopped_late_keeps_its_pools_and_gives_them_a_threshold():
    def stop(line):
        if "setting the retest rule" in line:
            stop_at_next_wait()

    found = design(people=100, prevalence=0.02, time_limit=6, progress=stop, **ASSAY)
    assert found.interrupted and found.engine == "pattern search" and found.quality["calibration"]["trials"] > 10_000
