import itertools
import random
from collections import Counter
from fractions import Fraction

import pytest

import brute
from claims import bound_of, problem_of, refusal, verdict
from fsep.checker.antichains import inclusions, layering, layers_too_wide, too_wide
from fsep.model.generate import neighbours, subsets
from fsep.model.question import Question


def proved(problem, rule, **certificate):
    """The highest bound that the checker accepts. It accepts no higher one after refusing one."""
    start = 3 if rule == "layers" else 1
    accepted = [bool(verdict(bound_of(problem, tests, rule, **certificate))) for tests in range(start, 45)]
    assert accepted == sorted(accepted, reverse=True)
    return start - 1 + sum(accepted)


def sperner(people, price=(0, 1), size=1, **options):
    data = subsets(people, size)
    return proved(problem_of(data, cover_free=True, **options), "sperner", sets=data["sets"], price=list(price))


def test_inclusions_are_all_found():
    rng = random.Random(0)
    for _ in range(50):
        sets = list({tuple(sorted(rng.sample(range(5), rng.randint(1, 4)))) for _ in range(8)})
        nested = [(a, b) for a, b in itertools.permutations(sets, 2) if set(a) < set(b)]
        assert sorted(inclusions(sets)) == sorted(nested)


def test_sperners_own_values():
    assert [sperner(people) for people in (2, 3, 4, 6, 7, 10, 11, 20, 21)] == [2, 3, 4, 4, 5, 5, 6, 6, 7]
    assert sperner(1) == 1


def test_a_samples_limit_caps_the_weight():
    assert [sperner(people, max_splits=2) for people in (15, 16)] == [6, 7]
    assert sperner(9, max_splits=1) == 9
    assert sperner(7, size=2, max_splits=1) == 7  # A pair's outcome has two pools, and C(7, 2) is 21.


def test_the_largest_set_settles_how_heavy_an_outcome_can_be():
    sets = [[0], *itertools.combinations(range(1, 6), 2)]
    assert [too_wide(sets, tests, Question(max_splits=1), Fraction(0)) for tests in (5, 6)] == [True, False]


def test_a_low_price_proves_nothing():
    # Eight people in two of five pools each take 0.8 of the orders, and their one place too many takes a twelfth.
    assert not too_wide([(i,) for i in range(8)], 5, Question(max_pool=3), Fraction(1, 12))


def test_with_errors_it_is_johnsons_bound():
    # With 9 pools, C(9, 3) / 10 is 8.4. The 68 blocks of S(3, 5, 17) differ by 3 points or more.
    assert [sperner(people, errors=1) for people in (2, 3, 8, 9)] == [6, 7, 9, 10]
    assert sperner(68, errors=1) <= 17


def test_a_price_counts_the_places_in_the_pools():
    # With 8 pools of 4, twenty people take 40 places at weight 2; and at weight 1, eight of them take all the orders.
    assert sperner(20, max_pool=4) == 6
    assert sperner(20, price=(1, 10), max_pool=4) == 9
    assert sperner(6, price=(1, 12), max_pool=3) == 4  # The six pairs of four pools fill them exactly.
    assert sperner(6, price=(1, 1), max_pool=1) == 6


@pytest.mark.parametrize(
    ("change", "options", "reason"),
    [
        ({"sets": []}, {}, "empty"),
        ({"sets": [[], [1]]}, {}, "empty"),
        ({"sets": [[1], [2], [1, 3]]}, {}, "not in the instance"),
        ({"sets": [[1], [3], [1, 2]]}, {}, "lies inside"),
        ({"sets": [[1], ["1"], [1, 1]]}, {}, "does not prove"),
        ({"price": [-1, 1]}, {"max_pool": 1}, "negative"),
        ({"price": [1, -1]}, {"max_pool": 1}, "negative"),
        ({"price": [1, 0]}, {"max_pool": 1}, "no fraction"),
        ({"price": [1, 1]}, {}, "needs disjoint"),
        ({"price": [1, 1], "sets": [[1, 2], [2, 3]]}, {"max_pool": 1}, "needs disjoint"),
        ({"price": [0.5, 1]}, {}, "malformed"),
    ],
)
def test_forged_antichains(change, options, reason):
    problem = problem_of(neighbours("path", 3), cover_free=True, **options)
    certificate = {"sets": [[1], [2], [3]], "price": [0, 1]}
    assert verdict(bound_of(problem, 3, "sperner", **certificate))
    assert reason in refusal(bound_of(problem, 3, "sperner", **certificate | change))


def two_layers(shape, people):
    data = neighbours(shape, people)
    return proved(problem_of(data, cover_free=True), "layers", lower=data["sets"][:people], upper=data["sets"][people:])


def test_two_layers_on_paths_and_cycles():
    # In 7 pools a vertex takes 1/35 of the orders at best, and an edge another 1/70. In 6 the two take 1/12.
    assert [two_layers("cycle", people) for people in (12, 13, 23, 24)] == [6, 7, 7, 8]
    assert [two_layers("path", people) for people in (12, 13, 23, 24)] == [6, 7, 7, 8]


def test_the_layers_are_counted_as_defined():
    assert layering([(0,), (1,), (2,), (9,)], [(0, 1), (1, 2), (5,)]) == (1, Counter({(1, 2): 2, (): 1}))
    assert [layers_too_wide(unheld, Counter({(): 4}), 5) for unheld in (6, 7)] == [False, True]
    assert [layers_too_wide(0, Counter({(1,): chains}), 2) for chains in (1, 2)] == [False, True]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"upper": [[1, 2], [3]]}, "share a set"),
        ({"upper": [[1, 3]]}, "not in the instance"),
        ({"lower": [[1], [2, 3], [3]], "upper": [[1, 2]]}, "lies inside"),
        ({"lower": [[1]], "upper": [[2], [2, 3]]}, "lies inside"),
        ({"lower": [[1, 2], [2, 3]], "upper": [[1], [2], [3]]}, "lies inside"),
        ({"upper": []}, "empty"),
    ],
)
def test_forged_layers(change, reason):
    problem = problem_of(neighbours("path", 3), cover_free=True)
    certificate = {"lower": [[1], [2], [3]], "upper": [[1, 2], [2, 3]]}
    assert verdict(bound_of(problem, 3, "layers", **certificate))
    assert reason in refusal(bound_of(problem, 3, "layers", **certificate | change))


@pytest.mark.parametrize(("bound", "reason"), [(2, "2 to 64"), (3, ""), (65, "does not prove"), (66, "2 to 64")])
def test_two_layers_are_weighed_for_few_tests_only(bound, reason):
    problem = problem_of(subsets(70, 1), cover_free=True)
    found = verdict(bound_of(problem, bound, "layers", lower=[[1]], upper=[[2], [3]]))
    assert reason in found.reason and found.valid == (not reason)


def test_no_certificate_passes_the_true_minimum():
    rng, tight = random.Random(0), 0
    for _ in range(120):
        errors = rng.choice([0, 0, 0, 1])
        people = list(range(3 if errors else 5))
        limits = {"errors": errors, "max_pool": rng.choice([None, 1, 2]), "max_splits": rng.choice([None, 3])}
        lower = [[i] for i in rng.sample(people, rng.randint(2, len(people)))]
        upper = rng.sample(list(map(list, itertools.combinations(people, 2))), rng.randint(1, 3))
        # Spare people, since no bound above a test each gets as far as its rule.
        problem = problem_of({"people": range(9), "sets": lower + upper}, cover_free=True, **limits)
        least = brute.cover_free_minimum(people, set(map(frozenset, lower + upper)), **limits)
        price = Fraction(rng.randint(0, 3), rng.randint(1, 20)) if limits["max_pool"] else Fraction(0)
        for certificate in (
            {"rule": "sperner", "sets": lower, "price": list(price.as_integer_ratio())},
            {"rule": "sperner", "sets": upper, "price": [0, 1]},
            {"rule": "layers", "lower": lower, "upper": upper},
        ):
            assert not verdict(bound_of(problem, least + 1, **certificate))
            tight += bool(verdict(bound_of(problem, least, **certificate)))
    assert tight > 20
