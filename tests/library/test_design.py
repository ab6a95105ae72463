"""Whole designs through the public API, against brute force."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import brute
import fsep
from fsep.checker.rules import refutes
from fsep.designing.bounds import _candidates
from fsep.model.problem import Problem
from fsep.model.question import Question
from fsep.model.sampling import sampling
from support import dense_graph, example, pairs

KINDS = ["sets", "formations", "edges"]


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


def test_people_with_one_status_share_the_pools_between_them():
    data = {"sets": [[], ["a1", "a2"], ["b"], ["c"]]}
    found = fsep.design(data, max_splits=1)
    assert found.tests == 2 and found.sampled == ["a1", "a2", "b", "c"]
    assert fsep.design(data).sampled == ["a1", "b", "c"]


@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(
    st.sets(st.frozensets(st.integers(1, 5)), min_size=2, max_size=12),
    st.sampled_from([{}, {}, {"max_pool": 1}, {"max_pool": 2}, {"max_splits": 1}, {"max_splits": 2}, {"errors": 1}]),
)
def test_no_rule_exceeds_the_minimum(sets, limits):
    sets = {s & {1, 2, 3} for s in sets} if "errors" in limits else sets
    instance, question = fsep.load_instance({"people": range(1, 6), "sets": list(sets)}), Question(**limits)
    least, problem = brute.minimum(sets, **limits), Problem(instance, question)
    for short in _candidates(problem, 100):
        assert short.tests <= least
        assert not refutes(problem, short.certificate, least)
        for low, high in itertools.product(range(least + 1), repeat=2) if "low" in short.certificate else ():
            assert not refutes(problem, short.certificate | {"low": low, "high": high}, least)


@pytest.mark.parametrize("kind", KINDS[1:])
def test_probabilities_and_optimal_sampling(kind):
    rng = random.Random(1)
    for _ in range(80):
        data = brute.random_instance(rng, kind)
        instance, chances = fsep.load_instance(data), brute.outbreaks(data)
        assert {frozenset(instance.labels(s)): p for s, p in instance.outbreaks.items()} == approx(chances)
        assert sum(f.p for f in instance.levels) == approx(1)
        for level, formation in enumerate(instance.levels, 1):
            clusters = [instance.labels(cluster) for cluster in formation.clusters]
            errors = {
                chosen: sum(
                    p * len(s ^ {i for k, c in zip(chosen, clusters) if k in s for i in c}) for s, p in chances.items()
                )
                for chosen in itertools.product(*clusters)
            }
            found = sampling(instance, Question(level=level))
            assert found.expected_errors == approx(min(errors.values()))
            assert tuple(instance.labels(found.chosen)) == min(errors, key=lambda chosen: round(errors[chosen], 10))


def test_tree_detection():
    assert fsep.load_instance(example("paper-10")).is_tree
    assert not fsep.load_instance(example("crossing")).is_tree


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


def test_networkx_in_numpy_out(tmp_path):
    graph = nx.grid_2d_graph(2, 2)
    nx.set_edge_attributes(graph, 0.2, "p")
    found = fsep.design(graph)
    assert isinstance(found.matrix, np.ndarray) and found.matrix.shape == (4, 4)
    assert fsep.is_separable(graph, found.matrix)
    assert fsep.decode(found, brute.positives(found.pools, [(0, 1)])).infected == [(0, 1)]
    found.save(tmp_path / "d.json")
    assert fsep.check(tmp_path / "d.json").optimal
    with pytest.raises(fsep.InputError, match="no attribute 'p'"):
        fsep.design(nx.path_graph(3))


@pytest.mark.parametrize("assume_infected", [False, True])
def test_a_large_connected_graph_needs_a_test_each(assume_infected):
    found = fsep.design(dense_graph([80]), assume_infected=assume_infected)
    assert found.tests == 80 and fsep.check(found).optimal and "cannot help" in found.summary()
    assert not fsep.is_separable(dense_graph([80]), found.matrix[1:], assume_infected=assume_infected)


@pytest.mark.parametrize("options", [{}, {"max_pool": 2}, {"max_splits": 2}, {"introductions": 2}])
def test_large_components_share_pools(options):
    rng, sizes = random.Random(2), [30, 25, 20, 20, 1, 1, 3]
    found = fsep.design(dense_graph(sizes), **options)
    assert found.lower_bound == 30 and fsep.check(found) and (options or found.tests == 32)
    for start, size in zip([0, *itertools.accumulate(sizes)], sizes):
        infected = sorted(rng.sample(range(start, start + size), rng.randint(1, size)))
        assert fsep.decode(found, brute.positives(found.pools, infected)).infected == infected
    assert not fsep.decode(found, [], unknown=[1]).explained


def test_unknown_pools_are_not_negative():
    found = fsep.design({"sets": [[], ["a"], ["b"], ["a", "b"]]})
    (a,), (b,) = (brute.positives(found.pools, [name]) for name in "ab")
    diagnosis = fsep.decode(found, [a], unknown=[b])
    assert (diagnosis.explained, diagnosis.infected, diagnosis.retest) == (False, ["a"], ["b"])
    chain = fsep.design({"sets": [[], ["a"], ["a", "b"]]})
    (only_b,) = set(brute.positives(chain.pools, "b")) - set(brute.positives(chain.pools, "a"))
    assert fsep.decode(chain, [only_b], unknown=[3 - only_b]).infected == ["a", "b"]


@pytest.mark.parametrize(
    "options",
    [
        {"risk": 0.1, "tests": 3},
        {"risk": 0.1, "errors": 1},
        {"level": 1, "introductions": 2},
        {"tests": 2, "engine": "sat"},
    ],
)
def test_unsupported_combinations_are_refused(options):
    with pytest.raises(fsep.InputError):
        fsep.design(example("paper-10"), **options)
