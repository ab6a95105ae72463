import itertools
import math

import pytest

import brute
from engine_cases import CASES, problem_of
from fsep_solvers.engines import quick as engine
from fsep_solvers.engines.quick import quick


@pytest.mark.parametrize("rounds", [64, 1, 0])
def test_quick_designs_are_valid_however_late(monkeypatch, rounds):
    monkeypatch.setattr(engine, "ROUNDS", rounds)
    found = [(quick(problem, 0, deadline=0), problem, limits) for problem, limits, _ in CASES]
    assert all(pools is None or brute.separates(problem.sets, pools, **limits) for pools, problem, limits in found)
    assert sum(pools is None for pools, _, _ in found) < 5


@pytest.mark.parametrize(
    ("size", "limits", "most"),
    [(1, {}, 7), (1, {"max_pool": 10}, 24), (1, {"max_splits": 2}, 32), (1, {"errors": 1}, 21), (2, {}, 28)],
)
def test_they_are_far_better_than_a_test_each(size, limits, most):
    sets = [set(s) for k in range(size + 1) for s in itertools.combinations(range(100), k)]
    assert len(quick(problem_of(sets, **limits), 0, math.inf)) <= most
