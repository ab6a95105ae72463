"""Johnson's and Delsarte's bounds, against their published values and against real codes."""

import itertools
import random

import pytest

from claims import problem_of
from fsep.checker import Rejected
from fsep.checker.codes import delsarte, distances, johnson, krawtchouk


def words(count, errors):
    return problem_of({"sets": [[]] + [[i] for i in range(count - 1)]}, errors=errors)


def greedy_code(candidates, distance):
    code = []
    for word in candidates:
        if all((word ^ other).bit_count() >= distance for other in code):
            code.append(word)
    return code


def test_johnsons_bound_is_met_by_the_steiner_systems():
    systems = {(7, 2, 3): 7, (7, 2, 4): 7, (8, 2, 4): 14, (13, 3, 4): 13, (22, 4, 6): 77, (24, 4, 8): 759}
    assert {key: johnson(*key) for key in systems} == systems
    assert [johnson(36, 2, 3), johnson(9, 1, 4), johnson(9, 3, 2), johnson(9, 3, 0)] == [204, 126, 1, 1]
    assert [johnson(9, 3, 9), johnson(9, 3, 10), johnson(9, 3, 3)] == [1, 0, 3]


def test_a_krawtchouk_value_sums_the_signs_of_the_words_of_one_weight():
    for degree, far in itertools.product(range(7), range(6)):
        signs = [(-1) ** (word & ((1 << far) - 1)).bit_count() for word in range(32) if word.bit_count() == degree]
        assert krawtchouk(5, degree, far) == sum(signs)


def test_the_distances_of_an_extended_code():
    assert distances(7, 1) == {0: 1, 4: 14, 6: 4, 8: 1}
    assert distances(8, 2) == {0: 1, 6: 3, 8: 1}


def test_plotkins_bound_is_the_polynomial_of_degree_one():
    assert delsarte(words(9, 1), {"prices": [1, 1]}, 6) and not delsarte(words(8, 1), {"prices": [1, 1]}, 6)
    assert delsarte(words(21, 1), {"prices": [1]}, 7) and not delsarte(words(20, 1), {"prices": [1]}, 7)
    assert delsarte(words(13, 2), {"prices": [1, 1]}, 10) and not delsarte(words(12, 2), {"prices": [1, 1]}, 10)
    assert delsarte(words(3, 1), {"prices": [1]}, 3) and not delsarte(words(2, 1), {"prices": [1]}, 3)
    assert not delsarte(words(99, 1), {"prices": [0, 1]}, 5)


def test_no_prices_refute_a_real_code():
    rng = random.Random(0)
    for tests, errors in itertools.product(range(3, 11), (0, 1, 2)):
        problem = words(max(2, len(greedy_code(range(1 << tests), 2 * errors + 1))), errors)
        for _ in range(40 if tests > 2 * errors else 0):
            prices = [rng.choice([0, 1, 2, 3, 10]) for _ in range(rng.randint(1, 6))]
            assert not delsarte(problem, {"prices": prices}, tests)


@pytest.mark.parametrize(
    ("prices", "tests"),
    [([], 5), ([1, -1], 5), ([-1], 5), ([1] * 67, 5), ([1, 1], 65)],
    ids=lambda value: str(value)[:9],
)
def test_false_prices(prices, tests):
    with pytest.raises(Rejected):
        delsarte(words(9, 1), {"prices": prices}, tests)


def test_the_largest_certificate_is_judged():
    assert not delsarte(words(9, 1), {"prices": [1] * 66}, 64)
