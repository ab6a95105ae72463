import itertools

import fsep


def test_ties_go_to_the_sampling_with_fewer_tests():
    formations = [[[1, 2], [3, 4]], [[1, 3], [2], [4]]]
    data = {"formations": [{"p": 0.5, "clusters": clusters} for clusters in formations]}
    point = fsep.tradeoff(data, max_pool=1, assume_infected=True).points[0]
    designs = [
        fsep.design(data, level=1, sample=s, max_pool=1, assume_infected=True)
        for s in itertools.product([1, 2], [3, 4])
    ]
    best = min((round(d.expected_errors, 9), d.tests) for d in designs)
    assert (round(point.expected_errors, 9), point.tests) == best
