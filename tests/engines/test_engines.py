"""Each engine alone, against brute force."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

import brute
from fsep.designing.refutations import LOGIC
from fsep_solvers.engines import cpsat, cubes, local, orbits, sat
from fsep_solvers.engines.claims import claims
from fsep_solvers.engines.greedy import greedy
from fsep_solvers.problem import Problem

ENGINES = {
    "sat": lambda problem, tests: sat.attempt(problem, tests, [], 10**6, 0),
    "cpsat": lambda problem, tests: cpsat.attempt(problem, tests, [], 60, 0),
}


def problem_of(sets, errors=0, max_pool=None, max_splits=None):
    people = sorted(set().union(*sets))
    numbered = sorted((sorted(map(people.index, s)) for s in sets), key=lambda s: (len(s), s))
    capacity = max_splits and [max_splits] * len(people)
    return Problem.of(len(people), numbered, 2 * errors + 1, max_pool, capacity)


def cases(count, limited):
    rng = random.Random(limited)
    for kind in itertools.islice(itertools.cycle(["sets", "formations", "edges"]), count):
        limits = {}
        if limited:
            limits = {"errors": rng.choice([0, 0, 1]), "max_pool": rng.choice([None, 1, 2])}
            limits["max_splits"] = rng.choice([None, 3, 4] if limits["errors"] else [None, 1, 2])
        sets = brute.family(brute.random_instance(rng, kind, 3 if limits.get("errors") else 5), rng.random() < 0.5)
        if len(sets) > 1:
            yield problem_of(sets, **limits), limits, brute.minimum(sets, **limits)


CASES = [*cases(330, False), *cases(120, True)]


@pytest.mark.parametrize("engine", ENGINES)
def test_exact_engines_equal_brute_force(engine):
    for problem, limits, least in CASES:
        assert brute.separates(problem.sets, ENGINES[engine](problem, least).pools, **limits)
        assert ENGINES[engine](problem, least - 1).impossible


def test_local_search_reaches_the_minimum_and_keeps_the_limits():
    for problem, limits, least in CASES[::2]:
        runs = (local.attempt(problem, least, [], 10**6, seed, "random").pools for seed in range(30))
        assert brute.separates(problem.sets, next(filter(None, runs)), **limits)
        for strategy in local.strategies(problem, False):
            assert least == 1 or local.attempt(problem, least - 1, [], 10**4, 0, strategy).pools is None


def test_greedy_is_valid():
    for problem, limits, _ in CASES:
        assert brute.separates(problem.sets, greedy(problem, 0) or problem.one_by_one(), **limits)


def test_symmetry_breaking_never_changes_satisfiability():
    rng, broken = random.Random(3), 0
    symmetric = []
    for _ in range(60):  # Close a few sets under a random permutation.
        image, sets = rng.sample(range(5), 5), {frozenset(rng.sample(range(5), rng.randint(0, 3))) for _ in range(3)}
        for _ in range(6):
            sets |= {frozenset(image[i] for i in s) for s in sets}
        symmetric += [(problem_of(sets), {}, brute.minimum(sets))] * (len(sets) > 1)
    for problem, limits, least in CASES[::2] + symmetric:
        claim = claims(problem, least)[-1]
        family = set(claim.sets)
        group = tuple(
            image
            for image in itertools.permutations(range(problem.atoms))
            if {tuple(sorted(image[c] for c in s)) for s in family} == family
        )
        broken += len(group) > 1
        claim = replace(claim, symmetries=group)
        assert brute.separates(problem.sets, cubes.conquer(LOGIC, claim, (), 10**6, 1).pools, **limits)
        assert cubes.conquer(LOGIC, replace(claim, tests=least - 1), (), 10**6, 1).proof
    assert broken > 100


def test_bliss_finds_symmetries_that_are_no_swaps():
    ring = problem_of([{i, (i + k) % 17} for i in range(17) for k in (0, 1, 3)])
    claim = claims(ring, 6)[-1]
    assert any(sum(c != d for c, d in enumerate(image)) > 2 for image in claim.symmetries)
    assert all(
        {tuple(sorted(image[c] for c in s)) for s in claim.sets} == set(claim.sets) for image in claim.symmetries
    )


@pytest.mark.parametrize("engine", ENGINES)
def test_uniqueness_added_lazily_and_more_than_64_tests(engine, monkeypatch):
    monkeypatch.setattr(sat, "EAGER", 0)
    problem = problem_of([set(s) for k in range(3) for s in itertools.combinations(range(6), k)])
    assert brute.separates(problem.sets, ENGINES[engine](problem, 66).pools)


@pytest.mark.parametrize("tests", [30, 62, 70])
def test_local_search_needs_no_table_of_all_outcomes(tests):
    problem = problem_of(
        [set(s) for k in range(3) for s in itertools.combinations(range(30), k)], max_pool=200 // tests
    )
    pools = local.attempt(problem, tests, [], 10**9, 1, "random").pools
    assert len(pools) <= tests and brute.separates(problem.sets, pools, max_pool=200 // tests)


@pytest.mark.parametrize(("people", "sizes", "tests"), [(60, [2], 14), (24, [0, 1, 2], 11), (20, [0, 1, 2, 3], 16)])
def test_symmetric_codes_separate(people, sizes, tests):
    code = orbits.symmetric_code(people, sizes, tests, 10**8, 0)
    unions = [np.bitwise_or.reduce(np.array(s, int)) for k in sizes for s in itertools.combinations(code, k)]
    assert len(code) == people and len(set(unions)) == len(unions)


def test_a_group_with_a_single_orbit_ends_its_search():
    assert all(len(orbits.symmetric_code(11, [2], tests, 10**7, seed)) < 11 for tests in (5, 7) for seed in range(10))


def test_only_complete_families_count_as_classical():
    sets = [set(s) for s in itertools.combinations(range(10), 2)]
    assert orbits.classical_sizes(problem_of(sets)) == [2]
    assert orbits.classical_sizes(problem_of(sets[1:])) == []


def test_layers_match_the_exact_minimum_on_uneven_forests():
    rng = random.Random(5)

    def nodes(people):
        cuts = sorted(rng.sample(range(1, len(people)), min(len(people) - 1, rng.randint(1, 3))))
        parts = [people[a:b] for a, b in itertools.pairwise([0, *cuts, len(people)])] if cuts else []
        return [set(people), *(node for part in parts for node in nodes(part))]

    for _ in range(25):
        problem = problem_of([set(), *nodes(range(rng.randint(2, 9)))[rng.randint(0, 1) :]])
        assert local.strategies(problem, True) == ["layers"]
        least = next(tests for tests in itertools.count(1) if ENGINES["sat"](problem, tests).pools)
        runs = (local.attempt(problem, least, [], 10**6, seed, "layers").pools for seed in range(20))
        assert brute.separates(problem.sets, next(filter(None, runs)))
