import itertools
import random

import pytest

import brute
import fsep
from fsep.checker import standards
from fsep.model.generate import split_tree
from support import KINDS, dump, example, pairs


@pytest.mark.parametrize("kind", KINDS)
def test_minimum_certificate_and_decoding(kind):
    rng = random.Random(kind)
    for _ in range(100):
        data, assume = brute.random_instance(rng, kind), rng.random() < 0.5
        sets, found = brute.family(data, assume), fsep.design(data, assume_infected=assume)
        assert found.tests == found.lower_bound == brute.minimum(sets), data
        assert fsep.check(found).optimal, data
        results = {tuple(brute.positives(found.pools, s)): s for s in sets}
        for size in range(found.tests + 1):
            for result in itertools.combinations(range(1, found.tests + 1), size):
                diagnosis = fsep.decode(found, result)
                assert diagnosis.explained == (result in results) != bool(diagnosis.retest)
                assert set(diagnosis.infected) == results.get(result, set())


@pytest.mark.parametrize("limit", ["max_pool", "max_splits", "introductions", "errors", "all"])
def test_limits_equal_brute_force(limit):
    rng = random.Random(limit)
    for k in range(10 if limit in ("errors", "all") else 45):
        options = {limit: 1 if limit == "errors" else rng.randint(1, 2) + (limit == "introductions")}
        options = {"errors": 1, "max_pool": 2, "max_splits": 2 + k % 2} if limit == "all" else options
        data = brute.random_instance(
            rng, KINDS[1 + k % 2 if limit == "introductions" else k % 3], 3 if "errors" in options else 5
        )
        limits = {name: value for name, value in options.items() if name != "introductions"}
        sets = brute.family(data, False, options.get("introductions", 1))
        least = brute.minimum(sets, **limits)
        if least is None:
            with pytest.raises(fsep.LimitsError, match="cannot be met"):
                fsep.design(data, **options)
            continue
        found = fsep.design(data, **options)
        assert found.tests == found.lower_bound == least, (data, options)
        assert brute.separates(sets, found.pools, **limits) and fsep.check(found).optimal
        for infected, wrong in itertools.product(sets, range(1, found.tests + 1) if "errors" in options else ()):
            diagnosis = fsep.decode(found, set(brute.positives(found.pools, infected)) ^ {wrong})
            assert set(diagnosis.infected) == infected and f"pool {wrong}." in diagnosis.note


@pytest.mark.parametrize("engine", ["greedy", "local", "sat", "cpsat", "auto"])
def test_each_engine_alone(engine):
    data = example("crossing")
    found = fsep.design(data, engine=engine, max_pool=4)
    assert brute.separates(brute.family(data), found.pools, max_pool=4) and fsep.check(found)
    assert engine in ("greedy", "local") or found.status == "optimal"


def test_a_bound_from_cpsat_is_proved_again_or_kept_apart(monkeypatch):
    assert fsep.check(fsep.design(pairs(7), engine="cpsat")).optimal
    monkeypatch.setattr("fsep_solvers.search.proving.Prover.job", lambda self: None)
    found = fsep.design(pairs(7), engine="cpsat")
    assert (found.tests, found.lower_bound, found.unconfirmed_bound, found.status) == (6, 5, 6, "feasible")
    assert "Unconfirmed" in found.summary()


def test_one_worker_and_a_seed_repeat_exactly():
    data = {"sets": [[], *([i] for i in range(24)), *([i, (i + 1) % 24] for i in range(24))]}
    first, second = (fsep.design(data, workers=1, seed=4).to_dict() for _ in range(2))
    assert first == second and first["status"] == "optimal"


@pytest.mark.parametrize("seconds", [0, 0.2])
@pytest.mark.parametrize(
    ("options", "most"), [({}, 26), ({"errors": 1}, 78), ({"max_pool": 32}, 64), ({"max_splits": 3}, 200)]
)
def test_when_no_engine_answers_the_design_is_still_reasonable_and_says_why(stalled, seconds, options, most):
    found = fsep.design(split_tree(10), time_limit=seconds, **options)
    assert found.tests <= most and found.status == "feasible" and fsep.check(found)
    assert "Time ran out" in found.summary() and found.to_dict()["stopped"] == "time limit"


def test_time_spent_on_compiling_is_named(stalled, cli):
    stalled.notices.add("compiling")
    assert "on compiling" in cli("design", dump("i.json", pairs(30)), "--time-limit", 0.1, "-o", "d.json", "--json").err
    assert "on compiling" in fsep.load_design("d.json").summary()
    assert "Time ran out" in fsep.bound(pairs(30), time_limit=0.1).summary()


def test_a_search_that_ends_by_itself_does_not_blame_the_time():
    for found in (fsep.design(pairs(7)), fsep.design(pairs(30), engine="greedy")):
        assert "Time" not in found.summary() and "stopped" not in found.to_dict()


def test_an_interrupt_during_verification_keeps_the_design(monkeypatch):
    calls, examine = [], standards.examine

    def interrupted_once(*args):
        calls.append(args)
        if len(calls) == 1:
            raise KeyboardInterrupt
        return examine(*args)

    monkeypatch.setattr(standards, "examine", interrupted_once)
    found = fsep.design(example("paper-3"))
    assert found.interrupted and len(calls) == 2 and fsep.check(found).optimal


def test_more_than_64_tests():
    found = fsep.design({"sets": [[], *([i] for i in range(150))]}, max_pool=3)
    assert found.tests == found.lower_bound == 75 and fsep.check(found)
    assert fsep.decode(found, brute.positives(found.pools, [149])).infected == [149]
