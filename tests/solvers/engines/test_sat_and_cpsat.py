import itertools

import pytest

import brute
from engine_cases import CASES, ENGINES, problem_of
from fsep_solvers.engines import sat


@pytest.mark.parametrize("engine", ENGINES)
def test_exact_engines_equal_brute_force(engine):
    for problem, limits, least in CASES:
        assert brute.separates(problem.sets, ENGINES[engine](problem, least).pools, **limits)
        assert ENGINES[engine](problem, least - 1).impossible


@pytest.mark.parametrize("engine", ENGINES)
def test_uniqueness_added_lazily_and_more_than_64_tests(engine, monkeypatch):
    monkeypatch.setattr(sat, "EAGER", 0)
    problem = problem_of([set(s) for k in range(3) for s in itertools.combinations(range(6), k)])
    assert brute.separates(problem.sets, ENGINES[engine](problem, 66).pools)
