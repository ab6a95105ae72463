import itertools
import random

import pytest

import brute
import fsep
from support import KINDS, example, pairs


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
    found = fsep.design(data, engine=engine, max_pool=4, time_limit=3 if engine == "local" else 60)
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


def test_no_time_still_gives_a_valid_design():
    found = fsep.design(pairs(30), time_limit=0)
    assert found.status == "feasible" and fsep.check(found)


def test_more_than_64_tests():
    found = fsep.design({"sets": [[], *([i] for i in range(150))]}, max_pool=3)
    assert found.tests == found.lower_bound == 75 and fsep.check(found)
    assert fsep.decode(found, brute.positives(found.pools, [149])).infected == [149]
