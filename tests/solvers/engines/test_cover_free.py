import numpy as np
import pytest

import brute
from engine_cases import COVER_FREE_CASES, numbered_problem
from fsep_solvers.engines.cover_free import greedy
from fsep_solvers.engines.exact.claims import claims
from fsep_solvers.engines.local import starts
from fsep_solvers.engines.symmetric import overlaps
from fsep_solvers.engines.symmetric.search import Wanted, symmetric_code
from fsep_solvers.problem import Problem


def passes(problem, pools, limits):
    return brute.cover_free(range(problem.atoms), problem.sets, pools, **limits)


def test_greedy_pools_are_cover_free_within_the_limits():
    for problem, limits, _ in COVER_FREE_CASES:
        assert passes(problem, greedy(problem, 0), limits)


@pytest.mark.parametrize("strategy", ["grouped", "random", "drop"])
def test_local_search_reaches_the_minimum_and_nothing_below(strategy):
    for problem, limits, least in COVER_FREE_CASES:
        attempts = (starts.attempt(problem, least, problem.one_by_one(), 10**6, seed, strategy) for seed in range(9))
        assert passes(problem, next(filter(None, attempts)), limits)
        assert starts.attempt(problem, least - 1, problem.one_by_one(), 10**5, 0, strategy) is None


def test_local_search_past_one_word_of_pools():
    problem = numbered_problem(105, [(), *((a,) for a in range(105))], max_pool=3, cover_free=True)
    pools = starts.attempt(problem, 72, [], 10**10, 0, "random")
    assert len(pools) > 64 and passes(problem, pools, {"max_pool": 3})


@pytest.mark.parametrize(("tests", "weight", "overlap", "blocks"), [(13, 3, 1, 26), (17, 5, 2, 68), (23, 7, 3, 253)])
def test_random_groups_give_steiner_systems(tests, weight, overlap, blocks):
    shape = overlaps.Shape(tests, weight, overlap)
    columns = symmetric_code(Wanted(blocks, [2], weight=weight, overlap=overlap), tests, 10**11, 0)
    shared = np.bitwise_count(columns[:, None] & columns)
    assert overlaps.johnson(shape) == blocks == len(columns) and columns.max() < 1 << tests
    assert (shared.diagonal() == weight).all() and np.triu(shared, 1).max() == overlap


@pytest.mark.parametrize("limits", [{}, {"errors": 1}, {"max_pool": 6}, {"max_splits": 3}])
def test_a_packing_serves_any_family_of_small_sets(limits):
    sets = [(), *((a, (a * a + 1) % 24) for a in range(24))]
    problem = numbered_problem(24, sets, cover_free=True, **limits)
    answers = (overlaps.attempt(problem, 1, 26, 10**8, seed) for seed in range(40))
    assert passes(problem, next(answer.pools for answer in answers if answer.pools), limits)
    assert overlaps.attempt(problem, 1, 9, 10**8, 0) is None


def test_the_parts_to_refute_hang_together_whatever_the_labels():
    order = np.random.default_rng(0).permutation(30).tolist()
    sets = [(), *((a,) for a in order), *(tuple(sorted(order[k : k + 2])) for k in range(29))]
    found = claims(Problem.of(30, sets, cover_free=True), 6)
    assert [claim.whole for claim in found] == [False] * (len(found) - 1) + [True] and len(found) > 4
    assert all(len(claim.sets) == 2 * len(claim.atoms) for claim in found)
