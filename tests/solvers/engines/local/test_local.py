import itertools

import pytest

import brute
from engine_cases import CASES, problem_of
from fsep_solvers.engines.local import starts


def test_local_search_reaches_the_minimum_and_keeps_the_limits():
    for problem, limits, least in CASES[::2]:
        runs = (starts.attempt(problem, least, [], 10**6, seed, "random") for seed in range(30))
        assert brute.separates(problem.sets, next(filter(None, runs)), **limits)
        for strategy in starts.strategies(problem, False):
            assert least == 1 or starts.attempt(problem, least - 1, [], 10**4, 0, strategy) is None


@pytest.mark.parametrize("tests", [30, 62, 70])
def test_local_search_needs_no_table_of_all_outcomes(tests):
    problem = problem_of(
        [set(s) for k in range(3) for s in itertools.combinations(range(30), k)], max_pool=200 // tests
    )
    pools = starts.attempt(problem, tests, [], 10**9, 1, "random")
    assert len(pools) <= tests and brute.separates(problem.sets, pools, max_pool=200 // tests)
