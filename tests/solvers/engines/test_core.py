import itertools

from engine_cases import problem_of, up_to
from fsep_solvers.engines.core import Core, core_of


def test_only_complete_sizes_make_a_core():
    pairs = [set(s) for s in itertools.combinations(range(10), 2)]
    assert core_of(problem_of(pairs)) == Core([2], whole=True)
    assert core_of(problem_of(pairs[1:])) == Core([], whole=False)
    assert core_of(problem_of([*up_to(10, 2), {1, 2, 3}])) == Core([0, 1, 2], whole=False)
    assert core_of(problem_of([*up_to(10, 1), *pairs[:9]])) == Core([0, 1], whole=False)
    assert core_of(problem_of([*up_to(10, 1), *pairs[1:]])) == Core([], whole=False)
