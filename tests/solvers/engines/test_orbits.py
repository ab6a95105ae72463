import itertools

import numpy as np
import pytest

from engine_cases import problem_of
from fsep_solvers.engines import orbits


@pytest.mark.parametrize(("people", "sizes", "tests"), [(60, [2], 14), (24, [0, 1, 2], 11), (20, [0, 1, 2, 3], 16)])
def test_symmetric_codes_separate(people, sizes, tests):
    code = orbits.symmetric_code(people, sizes, tests, 10**8, 0)
    unions = [np.bitwise_or.reduce(np.array(s, int)) for k in sizes for s in itertools.combinations(code, k)]
    assert len(code) == people and len(set(unions)) == len(unions)


def test_a_group_with_a_single_orbit_ends_its_search():
    assert all(len(orbits.symmetric_code(11, [2], tests, 10**7, seed)) < 11 for tests in (5, 7) for seed in range(10))


def test_only_complete_families_count_as_classical():
    sets = [set(s) for s in itertools.combinations(range(10), 2)]
    assert orbits.classical_sizes(problem_of(sets)) == [2]
    assert orbits.classical_sizes(problem_of(sets[1:])) == []
