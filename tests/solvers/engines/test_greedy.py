import brute
from engine_cases import CASES
from fsep_solvers.engines.greedy import greedy


def test_greedy_is_valid():
    for problem, limits, _ in CASES:
        assert brute.separates(problem.sets, greedy(problem, 0) or problem.one_by_one(), **limits)
