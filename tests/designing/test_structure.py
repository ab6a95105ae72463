import itertools
import random

import pytest

import brute
import fsep
from support import dense_graph


@pytest.mark.parametrize("assume_infected", [False, True])
def test_a_large_connected_graph_needs_a_test_each(assume_infected):
    found = fsep.design(dense_graph([80]), assume_infected=assume_infected)
    assert found.tests == 80 and fsep.check(found).optimal and "cannot help" in found.summary()
    assert not fsep.is_separable(dense_graph([80]), found.matrix[1:], assume_infected=assume_infected)


@pytest.mark.parametrize("options", [{}, {"max_pool": 2}, {"max_splits": 2}, {"introductions": 2}])
def test_large_components_share_pools(options):
    rng, sizes = random.Random(2), [30, 25, 20, 20, 1, 1, 3]
    found = fsep.design(dense_graph(sizes), **options)
    assert found.lower_bound == 30 and fsep.check(found) and (options or found.tests == 32)
    for start, size in zip([0, *itertools.accumulate(sizes)], sizes):
        infected = sorted(rng.sample(range(start, start + size), rng.randint(1, size)))
        assert fsep.decode(found, brute.positives(found.pools, infected)).infected == infected
    assert not fsep.decode(found, [], unknown=[1]).explained
