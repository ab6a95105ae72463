import brute
from engine_cases import CASES, problem_of
from fsep_solvers.engines.local.nested import grow
from fsep_solvers.problem import to_pools, unpack


def test_a_binary_tree_takes_three_tests_a_level_and_one_more():
    sets = [set(), *(set(range(k, k + 2**level)) for level in range(8) for k in range(0, 128, 2**level))]
    columns = grow(problem_of(sets, errors=1), 25, 10**9, 0)
    assert brute.separates(sets, to_pools(unpack(columns, 25)), 1)


def test_what_is_grown_separates_and_never_beats_the_minimum():
    grown = 0
    for problem, limits, least in CASES:
        if not problem.limited:
            assert least == 1 or grow(problem, least - 1, 10**4, 0) is None
            if (columns := grow(problem, least, 10**5, 0)) is not None:
                grown += 1
                assert brute.separates(problem.sets, to_pools(unpack(columns, least)), limits.get("errors", 0))
    assert grown > 150
