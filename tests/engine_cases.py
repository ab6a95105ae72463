"""Small problems with their minima by brute force, for the engines' tests."""

import itertools
import random

import brute
from fsep_solvers.engines import cpsat, sat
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


def up_to(people, most):
    return [set(s) for size in range(most + 1) for s in itertools.combinations(range(people), size)]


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


def cover_free_cases(count):
    rng = random.Random(2)
    for _ in range(count):
        errors = rng.choice([0, 0, 0, 1])
        limits = {"errors": errors, "max_pool": rng.choice([None, None, 2, 3])}
        limits["max_splits"] = rng.choice([None, 3, 4] if errors else [None, None, 1, 2])
        atoms = range(rng.randint(2, 3 if errors else 6))
        sets = {frozenset(rng.sample(atoms, rng.choice([0, 1, 1, 2]))) for _ in range(6)} | {frozenset()}
        capacity = limits["max_splits"] and [limits["max_splits"]] * len(atoms)
        numbered = sorted(map(sorted, sets), key=lambda s: (len(s), s))
        problem = Problem.of(len(atoms), numbered, 2 * errors + 1, limits["max_pool"], capacity, cover_free=True)
        yield problem, limits, brute.cover_free_minimum(atoms, sets, **limits)


COVER_FREE_CASES = list(cover_free_cases(80))
