import random

import pytest

import brute
from claims import bound_of, problem_of, verdict
from fsep.checker import halving
from fsep.checker.halving import cannot_halve
from fsep.model.generate import subsets


def test_it_decides_small_families_exactly():
    rng = random.Random(0)
    for _ in range(200):
        sets = sorted(map(sorted, brute.family(brute.random_instance(rng, "sets"))))
        least = brute.minimum(list(map(set, sets)))
        assert [cannot_halve(sets, tests) for tests in range(least + 3)] == [True] * least + [False] * 3


def test_any_two_of_seven_need_six_tests():
    problem = problem_of(subsets(7, 2))
    assert verdict(bound_of(problem, 6, "halving")) and not verdict(bound_of(problem, 7, "halving"))


@pytest.mark.parametrize("limit", ["MOST_SETS", "MOST_POOLS", "MOST_STEPS"])
def test_past_its_limits_it_proves_nothing(limit, monkeypatch):
    sets = subsets(7, 2)["sets"]
    monkeypatch.setattr(halving, limit, 200_000)
    assert cannot_halve(sets, 5)
    monkeypatch.setattr(halving, limit, 20)
    assert not cannot_halve(sets, 5)


def test_a_family_with_countless_pools_is_given_up_at_once():
    assert not cannot_halve([[i] for i in range(200)], 7)
