import itertools

import brute
from engine_cases import problem_of, up_to
from fsep_solvers.engines.constructions import codewords


def homes(*sizes):
    ends = [0, *itertools.accumulate(sizes)]
    return [set(range(a, b)) for a, b in itertools.pairwise(ends)]


def test_homes_fill_most_of_a_hamming_code():
    sets = [*up_to(170, 1), *homes(*[2, 3, 4, 5] * 10)]
    pools = codewords.attempt(problem_of(sets, errors=1), 20, 0)
    assert len(pools) == 12 and brute.separates(sets, pools, 1)


def test_only_people_and_disjoint_groups_have_a_code():
    sets = [*up_to(9, 1), *homes(3, 3)]
    assert len(codewords.code_for(problem_of(sets, errors=1))) == 16
    for other in (up_to(9, 1), [*sets, {2, 3}], sets[2:]):
        assert codewords.code_for(problem_of(other, errors=1)) is None
    assert codewords.code_for(problem_of(sets, errors=1, max_pool=4)) is None
    assert codewords.attempt(problem_of(sets, errors=1), 0.01, 0) is None
