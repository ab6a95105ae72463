import itertools
import random

import numpy as np
import pytest

import brute
from engine_cases import caps_of
from fsep_solvers.constraints import UNLIMITED
from fsep_solvers.engines.symmetric.algebraic import algebraic_group
from fsep_solvers.engines.symmetric.search import Wanted, symmetric_code
from fsep_solvers.problem import to_pools, unpack


def serves(code, wanted, tests):
    sets = [s for size in wanted.sizes for s in itertools.combinations(range(len(code)), size)]
    return brute.separates(
        sets, to_pools(unpack(code, tests)), wanted.distance // 2, wanted.caps.pool, wanted.caps.splits[0]
    )


@pytest.mark.parametrize(
    ("wanted", "tests"),
    [
        (Wanted(40, [2]), 13),
        (Wanted(24, [0, 1, 2]), 11),
        (Wanted(16, [0, 1, 2, 3]), 15),
        (Wanted(40, [0, 1, 2], distance=3), 20),
        (Wanted(45, [0, 1, 2], caps=caps_of(6, 3)), 24),
    ],
)
def test_symmetric_codes_separate(wanted, tests):
    code = symmetric_code(wanted, tests, 10**9, 0)
    assert len(code) == wanted.words and serves(code, wanted, tests)


@pytest.mark.parametrize("table", [0, 22])
def test_whatever_is_found_is_a_code_within_the_limits(table, monkeypatch):
    monkeypatch.setattr("fsep_solvers.engines.symmetric.packing.TABLE_TESTS", table)
    rng, words = random.Random(table), 0
    for seed in range(40):
        sizes, tests = rng.choice([[2], [0, 1, 2], [1, 2], [0, 2], [3], [0, 1, 2, 3]]), rng.randint(2, 14)
        wanted = Wanted(14, sizes, rng.choice([1, 1, 3]), caps_of(*rng.choices([3, UNLIMITED], k=2)))
        code = symmetric_code(wanted, tests, 10**6, seed)
        assert serves(code, wanted, tests), (wanted, tests, code)
        words += len(code)
    assert words > 200


def test_an_algebraic_group_is_a_group_of_the_pools():
    rng, orders = np.random.default_rng(0), set()
    for tests in [*range(2, 30), 62]:
        group = algebraic_group(tests, rng)
        elements = set(map(tuple, group.tolist()))
        assert len(elements) == len(group) and (np.sort(group) == np.arange(tests)).all()
        assert all(set(map(tuple, group[:, other].tolist())) == elements for other in group[::50])
        orders.add(len(group))
    assert max(orders) > 300
