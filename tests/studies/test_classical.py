import itertools
import random

import pytest

import fsep
from fsep.decoding.sampler import Outbreaks
from fsep.screening.dorfman import dorfman_on
from fsep.studies import classical


def test_classical_methods_find_everyone():
    columns = classical.kautz_singleton(200, 2)
    tests = len({t for column in columns for t in column})
    assert tests < 60
    for infected in itertools.chain(*(itertools.combinations(range(0, 200, 13), k) for k in range(3))):
        assert classical.classical(classical.Assay(infected, 200), columns, tests) == list(infected)
    for infected in itertools.chain(*(itertools.combinations(range(9), k) for k in range(10))):
        for method in (
            classical.individual,
            classical.binary_splitting,
            classical.hwang,
        ):
            assert method(classical.Assay(infected, 9)) == list(infected)
        pools = [[0, 1, 2, 3], [4, 5, 6, 7], [8]]
        tests = 3 + sum(4 for pool in pools[:2] if set(pool) & set(infected))
        assert dorfman_on(Outbreaks({infected: 1}), pools, 9)["mean"] == tests
    assay = classical.Assay([300], 512)
    assert classical.hwang(assay) == [300] and assay.tests == 10


@pytest.mark.parametrize(("max_pool", "size", "tests"), [(None, 4, 4 + 4), (2, 2, 8 + 2)])
def test_a_design_beside_dorfman_within_the_same_pool_size(max_pool, size, tests):
    """One of 8 couples is infected. Dorfman's method tests the groups, then all of the positive one."""
    couples = {"formations": [{"p": 1, "clusters": [[k, k + 1] for k in range(0, 16, 2)]}]}
    design = fsep.design(couples, cover_free=True, matrix=couples["formations"][0]["clusters"], max_pool=max_pool)
    own, rival = classical.beside_dorfman(design)
    assert own == {"mean": 8 + 2, "interval": None, "trials": None}
    assert (rival["size"], rival["mean"]) == (size, tests)


def test_dorfman_keeps_homes_together_in_any_order():
    homes = [list(range(k, k + 4)) for k in range(0, 48, 4)]
    tests = set()
    for seed in range(3):
        data = {"people": random.Random(seed).sample(range(48), 48), "formations": [{"p": 1, "clusters": homes}]}
        tests.add(round(classical.beside_dorfman(fsep.design(data, cover_free=True, matrix=homes))[1]["mean"], 9))
    assert tests == {6 + 8}
