import itertools
import random

import pytest

import brute
from claims import problem_of
from fsep.designing.bounds import short_bound
from fsep.model.generate import split_tree, subsets
from support import KINDS


@pytest.mark.parametrize(
    ("data", "limits", "tests"),
    [
        (subsets(340, 1, True), {"errors": 1, "max_pool": 32}, 37),
        (subsets(96, 2, True), {"max_pool": 16}, 19),
        (subsets(96, 2, True), {"max_pool": 16, "errors": 1}, 27),
        (subsets(15, 2, True), {"max_splits": 2}, 10),  # The Petersen graph.
        (subsets(16, 2, True), {"max_splits": 2}, 11),
        (subsets(20_000, 1, True), {"errors": 1, "max_pool": 4}, 15_000),
        (split_tree(10), {"errors": 1}, 31),
    ],
    ids=lambda value: "" if isinstance(value, dict) and len(str(value)) > 50 else str(value),
)
def test_bounds_under_limits(data, limits, tests):
    assert short_bound(problem_of(data, **limits)).lower_bound == tests


# The largest binary codes of distance 3, 5 and 7 (MacWilliams and Sloane, appendix A), by errors and length.
CODES = {(1, 5): 4, (1, 6): 8, (1, 13): 512, (2, 9): 6, (2, 10): 12, (2, 14): 128, (3, 13): 8, (3, 14): 16}


@pytest.mark.parametrize(("errors", "length"), CODES)
def test_delsartes_rule_gives_the_published_sizes_of_codes(errors, length):
    most = CODES[errors, length]
    fitting, one_more = (short_bound(problem_of(subsets(n, 1, True), errors=errors)) for n in (most - 1, most))
    assert fitting.lower_bound == length and one_more.lower_bound == length + 1


def test_a_crowded_branch_is_a_lemma_for_its_tree():
    branch = [list(range(start, start + 2**level)) for level in range(6) for start in range(0, 32, 2**level)]
    problem = problem_of({"sets": [[], *branch, list(range(33)), list(range(34))]})
    found = short_bound(problem)
    assert (found.lower_bound, found.certificate["rule"], found.certificate["lemma"]["rule"]) == (
        8 + 2,
        "lemma",
        "windows",
    )


def test_no_bound_beats_the_minimum():
    rng, rules = random.Random(1), set()
    for kind in itertools.islice(itertools.cycle(KINDS), 240):
        limits = {"errors": rng.choice([0, 1]), "max_pool": rng.choice([None, 1, 2, 3])}
        data = brute.random_instance(rng, kind, 3 if limits["errors"] else 5)
        introductions = 1 if kind == "sets" else rng.choice([1, 2])
        found = short_bound(problem_of(data, introductions=introductions, **limits))
        assert found.lower_bound <= brute.minimum(brute.family(data, False, introductions), **limits)
        rules.add(found.certificate["rule"])
    assert {"weights", "delsarte"} <= rules
