"""Every capacity holds for real designs, and no prices beat the true minimum."""

import itertools
import random
from collections import Counter
from functools import reduce
from operator import or_

import pytest

import brute
from claims import problem_of
from fsep.checker import Rejected
from fsep.checker.weights import CAPACITIES, HEAVY, Demand, Setting, exceeds, used, weights, weights_of
from support import KINDS


def up_to(people, most, **limits):
    return problem_of(
        {"sets": [list(s) for k in range(most + 1) for s in itertools.combinations(range(people), k)]}, **limits
    )


def refutes(problem, tests, *prices):
    return weights(problem, {"prices": prices, "links": [], "nonzero": []}, tests)


def unions(columns, most):
    return [reduce(or_, chosen, 0) for k in range(most + 1) for chosen in itertools.combinations(columns, k)]


def crowded_design(rng, tests, most, errors):
    """Light columns, added at random until no more fit."""
    chosen = rng.sample(range(2 * errors + 1, 2 * errors + 5), rng.randint(1, 3))
    words = [word for word in range(1 << tests) if word.bit_count() in chosen]
    columns = []
    for word in rng.sample(words, min(len(words), 60)):
        outcomes = unions([*columns, word], most)
        close = (a for a, b in itertools.combinations(outcomes, 2) if (a ^ b).bit_count() <= 2 * errors)
        if len(set(outcomes)) == len(outcomes) and (not errors or next(close, None) is None):
            columns.append(word)
    return columns


def test_real_designs_keep_within_every_capacity_and_some_fill_it():
    rng, filled = random.Random(0), set()
    for _ in range(120):
        tests, most, errors = rng.randint(4, 9), rng.choice([1, 2, 2]), rng.choice([0, 0, 1])
        columns = crowded_design(rng, tests, most, errors)
        fullest = max(1, *(sum(column >> t & 1 for column in columns) for t in range(tests)))
        for name in CAPACITIES if most == 2 else ("ball", "packing", "load"):
            for level in range(tests + 1):
                capacity = CAPACITIES[name](Setting(tests, errors, fullest, most == 2), level)
                total = sum(used(name, capacity, o.bit_count(), o in columns) for o in unions(columns, most))
                assert total <= capacity.room, (name, level, columns)
                if total == capacity.room > 1:
                    filled.add(name)
    assert filled == set(CAPACITIES)


def test_a_ball_holds_the_results_of_one_weight_near_an_outcome():
    for errors, level, weight in itertools.product(range(3), range(7), range(7)):
        capacity = CAPACITIES["ball"](Setting(6, errors, None, False), level)
        results = [word for word in range(64) if word.bit_count() == level]
        assert capacity.room == len(results)
        assert capacity.use(weight) == sum((word ^ (1 << weight) - 1).bit_count() <= errors for word in results)


def test_the_petersen_graph_and_the_affine_plane_fill_the_girth_capacity():
    petersen = CAPACITIES["girth"](Setting(10, 0, None, True), 2)
    plane = CAPACITIES["girth"](Setting(9, 0, None, True), 0)
    assert petersen.room == 15 * petersen.use(2) and plane.room == 12 * plane.use(3)
    assert [petersen.use(weight) for weight in (1, 2, 3, 4)] == [7, 5, 3, 0]
    assert plane.use(1) == 4


def test_paired_sets_overlap_less_and_the_lightest_own_their_pools():
    paired, single = Setting(13, 1, 5, True), Setting(13, 1, 5, False)
    assert [CAPACITIES[name](paired, 4).room for name in ("packing", "overlap", "load")] == [65, 13, 65]
    assert [CAPACITIES["load"](paired, 0).use(weight) for weight in range(5)] == [0, 1, 2, 15, 4]
    assert [CAPACITIES["load"](single, 0).use(weight) for weight in range(5)] == [0, 1, 2, 3, 4]
    for name in ("packing", "overlap"):
        assert [CAPACITIES[name](paired, 4).use(weight) for weight in (3, 4, 5)] == [0, 1, 0]
    by_others = {name for name, make in CAPACITIES.items() if used(name, make(paired, 3), 3, False)}
    assert by_others == {"ball", "packing"}


def test_340_people_in_pools_of_32_with_a_wrong_pool_need_37():
    problem, prices = up_to(340, 1, errors=1, max_pool=32), (["packing", 3, 1], ["load", 0, 1])
    assert refutes(problem, 36, *prices) and not refutes(problem, 37, *prices)
    assert not refutes(problem, 36, prices[1]) and not refutes(up_to(339, 1, errors=1, max_pool=32), 36, *prices)


def test_the_girth_capacity_needs_every_pair():
    prices = ["girth", 2, 1], ["girth", 3, 1], ["load", 0, 6]
    assert refutes(up_to(96, 2, max_pool=16), 18, *prices) and not refutes(up_to(96, 2, max_pool=16), 19, *prices)
    lacking = problem_of({"sets": [[], [1], [2], [3], [1, 2], [1, 3]]})
    for name in ("girth", "overlap"):
        with pytest.raises(Rejected, match="every two"):
            refutes(lacking, 2, [name, 2, 1])


def test_heavy_outcomes_are_taken_as_one_weight():
    assert weights_of(Demand(2, 4, True)) == range(2, 5) and weights_of(Demand(3, 3, True)) == range(3, 4)
    assert list(weights_of(Demand(150, 160, True))) == [HEAVY] and not weights_of(Demand(160, 150, True))
    setting, heavy = Setting(200, 1, 1, False), Counter({Demand(150, 160, True): 10**70})
    assert not exceeds(setting, heavy, [["ball", HEAVY - 1, 1]]) and exceeds(setting, heavy, [["load", 0, 1]])
    assert exceeds(setting, Counter({Demand(HEAVY - 1, HEAVY - 1, True): 10**70}), [["ball", HEAVY - 1, 1]])
    assert exceeds(setting, Counter({Demand(1, 2, True): 1, Demand(3, 2, True): 1}), [])
    assert not exceeds(setting, Counter({Demand(0, 2, True): 1}), [["packing", 0, 0]] * 500)


@pytest.mark.parametrize(
    "prices",
    [[["load", 0, 1]], [["room", 0, 1]], [["ball", -1, 1]], [["ball", HEAVY, 1]], [["ball", 101, 1]], [["ball", 1, -1]],
     [["ball", 1, 1]] * 501],
    ids=lambda prices: f"{prices[0]} x {len(prices)}",
)  # fmt: skip
def test_false_prices(prices):
    with pytest.raises(Rejected):
        refutes(up_to(3, 1), 2, *prices)


def test_no_forged_prices_beat_the_minimum():
    rng, tight = random.Random(0), 0
    for k in range(80):
        limits = rng.choice([{"max_pool": 1}, {"max_pool": 2}, {"max_splits": 1}, {"errors": 1, "max_pool": 2}])
        data, assume = brute.random_instance(rng, KINDS[k % 3], 3 if "errors" in limits else 4), rng.random() < 0.5
        problem = problem_of(data, assume_infected=assume, **limits)
        least = brute.minimum(brute.family(data, assume), **limits)
        for _ in range(40):
            prices = [[rng.choice(list(CAPACITIES)), rng.randrange(4), rng.randrange(4)] for _ in range(3)]
            try:
                assert not refutes(problem, least, *prices), (data, limits, prices)
            except Rejected:
                continue
            tight += least > 0 and refutes(problem, least - 1, *prices)
    assert tight > 20
