"""The published values of Arasli and Ulukus, Parida and Moura, OEIS A054961 and A286874, and Müller and Jimbo."""

import pytest
from pytest import approx

import brute
import fsep
from fsep.designing.bounds import short_bound
from fsep.designing.bounds.counting import paper_bound
from fsep.model.generate import neighbours, split_tree, subsets
from fsep.model.problem import Problem
from fsep.model.question import Question
from fsep.model.sampling import sampling
from support import example, pairs, shuffled

SPLIT = dict(zip(range(2, 15), (2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 16, 17, 18)))


PRINTED = {
    1: [[0, 1, 1], [1, 0, 1]],
    2: [[1, 0, 0, 1], [1, 1, 1, 0], [0, 1, 0, 1]],
    3: [[1, 0, 0, 1, 0], [1, 1, 1, 0, 0], [0, 1, 0, 0, 1]],
}


def test_three_person_graph():
    instance = fsep.load_instance(example("paper-3"))
    formations = instance.levels
    assert [f.p for f in formations] == approx([0.15, 0.15, 0.35, 0.35])
    assert [list(map(instance.labels, f.clusters)) for f in formations[1:3]] == [[[1, 2], [3]], [[1, 3], [2]]]


@pytest.mark.parametrize("assume_infected", [False, True])
@pytest.mark.parametrize(
    ("level", "sampled", "tests", "errors"),
    [(1, [1, 4, 8], 2, 0.58), (2, [1, 3, 4, 8], 3, 0.4), (3, [1, 3, 4, 6, 8], 3, 0)],
)
def test_ten_person_example(level, sampled, tests, errors, assume_infected):
    options = {"level": level, "assume_infected": assume_infected}
    found = fsep.design(example("paper-10"), **options)
    assert (found.sampled, found.tests, found.status) == (sampled, tests, "optimal")
    assert found.expected_errors == approx(errors)
    assert fsep.check(found).optimal
    assert fsep.is_separable(example("paper-10"), PRINTED[level], **options)
    assert not fsep.is_separable(example("paper-10"), PRINTED[level][1:], **options)


def test_status_spreads_over_the_sampled_cluster():
    found = fsep.design(example("paper-10"), level=1)
    assert fsep.decode(found, brute.positives(found.pools, [8])).infected == [6, 7, 8, 9, 10]


@pytest.mark.parametrize("levels", range(2, 11))
def test_split_trees_are_solved_in_any_order(levels):
    found = fsep.design(shuffled(split_tree(levels), levels), assume_infected=levels % 2 == 0)
    assert found.tests == found.lower_bound == SPLIT[levels]
    assert fsep.check(found).optimal


@pytest.mark.parametrize("levels", range(2, 14))
@pytest.mark.parametrize("assume_infected", [False, True])
def test_split_tree_bounds(levels, assume_infected):
    instance, question = fsep.load_instance(split_tree(levels)), Question(assume_infected=assume_infected)
    assert short_bound(Problem(instance, question)).lower_bound == SPLIT[levels]
    assert paper_bound(Problem(instance, question)) == levels


@pytest.mark.parametrize(("f", "delta"), [(f, 1) for f in range(2, 11)] + [(4, 3)])
def test_split_tree_errors_equal_the_closed_form(f, delta):
    instance = fsep.load_instance(shuffled(split_tree(f, delta), f))
    for m in range(1, f + 1):
        closed = delta / (3 * f) * (2 ** (f - m + 2) + 2 ** (m - f + 1) - 6)
        assert sampling(instance, Question(level=m)).expected_errors == approx(closed)


def test_twenty_person_graph_at_all_512_levels():
    assert fsep.check(fsep.design(example("graph-20"))).optimal
    points = fsep.tradeoff(example("graph-20"), assume_infected=True).points
    assert [point.level for point in points] == list(range(1, 513))
    assert all(point.tests == point.lower_bound for point in points)
    for point in points[::64]:
        found = fsep.design(example("graph-20"), level=point.level, sample=point.sampled, assume_infected=True)
        assert (found.tests, found.expected_errors) == (point.tests, approx(point.expected_errors))


@pytest.mark.parametrize("people", range(3, 14))
def test_exactly_two_agrees_with_a054961(people):
    most = [1, 2, 3, 4, 5, 6, 8, 10, 13, 17]
    found = fsep.design(pairs(people))
    assert found.tests == found.lower_bound == next(tests for tests, n in enumerate(most) if n >= people)
    assert fsep.check(found).optimal


@pytest.mark.parametrize(("people", "tests"), [(2, 2), (4, 4), (8, 4), (16, 5), (32, 6)])
def test_neighbours_in_a_row(people, tests):
    sets = [[], *([i] for i in range(people)), *([i, i + 1] for i in range(people - 1))]
    found = fsep.design({"sets": sets})
    assert (found.tests, found.status) == (tests, "optimal")


def cover_free(data, **options):
    found = fsep.design(data, cover_free=True, **options)
    assert fsep.check(found).optimal and brute.cover_free(data["people"], data["sets"], found.pools)
    return found.tests


@pytest.mark.parametrize(
    ("shape", "people", "tests"), [("path", 10, 6), ("path", 11, 7), ("cycle", 9, 6), ("cycle", 10, 7)]
)
def test_cover_free_graphs_of_parida_and_moura(shape, people, tests):
    assert cover_free(neighbours(shape, people)) == tests


@pytest.mark.parametrize(("people", "tests"), [(8, 8), (9, 9), (12, 9)])
def test_cover_free_for_up_to_two_as_in_oeis_a286874(people, tests):
    assert cover_free(subsets(people, 2, up_to=True)) == tests
