"""Groups with too many parts to list, from the design to the diagnosis."""

import itertools
import random

import pytest

import brute
import fsep
from claims import unlisted


def classes(*sizes):
    starts = [0, *itertools.accumulate(sizes)]
    return {"spread": [{"p": 0.1, "clusters": [list(range(a, b)) for a, b in itertools.pairwise(starts)]}]}


@pytest.mark.parametrize("options", [{}, {"assume_infected": True}, {"errors": 1}, {"introductions": 2},
                                     {"max_pool": 2}, {"cover_free": True}], ids=str)  # fmt: skip
def test_small_models_by_structure_equal_brute_force(options, in_process):
    rng, errors = random.Random(1), options.get("errors", 0)
    for _ in range(25):
        data = brute.random_spread(rng, 3 if errors else 5)
        sets = brute.family(data, "assume_infected" in options, options.get("introductions", 1))
        design = fsep.design(unlisted(data).instance, **options)
        assert design.problem.family is None and fsep.check(design)
        assert brute.separates(sets, design.pools, errors, options.get("max_pool"))
        assert "cover_free" in options or design.lower_bound <= brute.minimum(sets, errors, options.get("max_pool"))
        for infected in sets:
            positive = set(brute.positives(design.pools, infected))
            answer = fsep.decode(design, positive ^ ({rng.randint(1, design.tests)} if errors else set()))
            assert answer.explained and set(answer.infected) == infected
        for _ in range(20):
            results = [rng.choice("+-+-?") for _ in design.pools]
            positive, unknown = ({t for t, r in enumerate(results, 1) if r == sign} for sign in "+?")
            fitting = [s for s in sets if len((set(brute.positives(design.pools, s)) ^ positive) - unknown) <= errors]
            answer = fsep.decode(design, positive, unknown=unknown)
            assert not answer.explained or fitting == [set(answer.infected)]
            assert all(set(answer.infected) <= s <= {*answer.infected, *answer.retest} for s in fitting)
            assert answer.explained or answer.retest


def test_equal_classes_take_a_test_for_each_seat_and_a_few_to_name_the_class():
    design = fsep.design(classes(*[25] * 24))
    assert (design.tests, design.engine) == (25 + 5, "structure") and fsep.check(design).optimal
    assert "any part of a group of 25" in design.summary()
    infected = [26, 31, 49]
    assert fsep.decode(design, brute.positives(design.pools, infected)).infected == infected
    assert fsep.simulate(design, trials=200)["exact_rate"] == 1


def test_what_needs_listed_parts_is_refused():
    for options in ({"risk": 0.1}, {"tests": 9}):
        with pytest.raises(fsep.InputError, match="too many parts to list"):
            fsep.design(classes(30), **options)
    with pytest.raises(fsep.InputError, match="too many parts to list"):
        fsep.tradeoff(classes(30))
    with pytest.raises(fsep.InputError, match="does not go with --spread"):
        fsep.design(classes(3), level=1)
    with pytest.raises(fsep.LimitsError):
        fsep.design(classes(30), errors=1, max_splits=2)


def test_two_first_cases_are_decoded_from_any_pools_that_verify():
    """Person 19 is never infected, and so is never cleared when person 2 is a case."""
    home, people = list(range(1, 19)), list(range(1, 20))
    data = {
        "people": people,
        "spread": [{"p": 0.5, "clusters": [home, [19]]}],
        "patient_zero": dict.fromkeys(map(str, home), 1),
    }
    design = fsep.design(data, introductions=2, matrix=[[2, 19], *([i] for i in home if i != 2)])
    assert fsep.check(design) and not design.question.clearing_only
    for positive, infected in (([1], [2]), ([1, 3], [2, 3]), ([], [])):
        found = fsep.decode(design, positive)
        assert found.explained and found.infected == infected
