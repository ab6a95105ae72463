import itertools

import pytest

import brute
from engine_cases import CASES, COVER_FREE_CASES, ENGINES, problem_of, up_to
from fsep_solvers.engines.exact import solving


@pytest.mark.parametrize("engine", ENGINES)
def test_exact_engines_equal_brute_force(engine, form):
    for problem, limits, least in CASES:
        assert brute.separates(problem.sets, ENGINES[engine](problem, least).pools, **limits)
        assert ENGINES[engine](problem, least - 1).impossible


@pytest.mark.parametrize("engine", ENGINES)
def test_exact_engines_equal_brute_force_on_cover_free_pools(engine, form):
    for problem, limits, least in COVER_FREE_CASES[::2]:
        assert brute.cover_free(range(problem.atoms), problem.sets, ENGINES[engine](problem, least).pools, **limits)
        assert ENGINES[engine](problem, least - 1).impossible


@pytest.mark.parametrize("engine", ENGINES)
def test_more_than_64_tests(engine):
    problem = problem_of(up_to(6, 2))
    assert brute.separates(problem.sets, ENGINES[engine](problem, 66).pools)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_symmetric_family_is_refuted_within_a_small_budget(engine):
    pairs = problem_of(list(map(set, itertools.combinations(range(9), 2))))
    assert solving.attempt(engine, pairs, 6, [], 0.5, 0).impossible
