import itertools

import brute
from engine_cases import problem_of
from fsep_solvers.engines.local import starts, subcubes


def parts_of(*sizes):
    groups = [range(a, b) for a, b in itertools.pairwise([0, *itertools.accumulate(sizes)])]
    return [set(), *({*s} for group in groups for k in range(len(group)) for s in itertools.combinations(group, k + 1))]


def test_groups_whose_subcubes_overflow_still_fit_their_count():
    sets = parts_of(6, 5, 5, 4, 4, 4, 3, 3, 3, 3, 3, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2)
    assert len(sets) == 243 and starts.strategies(problem_of(sets), False)[0] == "subcubes"
    runs = (starts.attempt(problem_of(sets), 8, [], 10**7, seed, "subcubes") for seed in range(20))
    assert brute.separates(sets, next(filter(None, runs)))


def test_only_disjoint_groups_with_most_of_their_parts_are_stacked():
    assert subcubes.groups_of(problem_of(parts_of(2, 3))) == [[2, 3, 4], [0, 1]]
    for sets in ([*parts_of(3, 3), {2, 3}], [{0}, {1}, {0, 1, 2, 3}], parts_of(2, 2)):
        assert subcubes.groups_of(problem_of(sets)) is None
