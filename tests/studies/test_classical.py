import itertools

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
            lambda a: classical.dorfman(a, 4),
        ):
            assert method(classical.Assay(infected, 9)) == list(infected)
    assay = classical.Assay([300], 512)
    assert classical.hwang(assay) == [300] and assay.tests == 10
