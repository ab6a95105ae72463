"""The long certificate: DRAT proofs that the formula has no solution, one for each cube."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from ..model.problem import Problem
from ..model.sizes import limit
from . import Rejected, require
from .cnf import Statement, formula
from .proofs import Replayer, unpack
from .rules import listed

ENCODING = 1


def statement(problem: Problem, certificate: dict[str, Any]) -> Statement:
    """Rebuild what was refuted from the instance, confirming each hint that the certificate gives."""
    instance = problem.instance
    question = problem.question
    family = listed(problem)
    require(certificate["encoding"] == ENCODING, f"encoding {certificate['encoding']!r} needs a newer fsep")
    sets = family.sets
    if certificate.get("sets") is not None:
        sets = sorted({instance.group(labels, "the sub-family") for labels in certificate["sets"]})
        require(all(map(problem.is_candidate, sets)), "the sub-family holds a set that is not in the instance")
    tests = certificate["tests"]
    require(0 <= tests <= len(instance.people) * question.distance, "the tests are out of range")
    size = len(sets) ** 2 // 2 * question.distance + sum(map(len, sets)) + len(certificate["columns"]) * tests
    require(size * max(tests, 1) <= limit("pairs of sets times tests in a formula"), "the formula is too large")

    atom_of = {i: a for a, people in enumerate(family.atoms) for i in people}
    people = [instance.group([label], "the columns")[0] for label in certificate["columns"]]
    require(all(i in atom_of for i in people), "the columns name someone who is never infected")
    atoms = [atom_of[i] for i in people]
    used = {atom_of[i] for members in sets for i in members}
    require(sorted(atoms) == sorted(used), "the columns are not those of this instance")
    column = {a: c for c, a in enumerate(atoms)}
    encoded = {tuple(sorted({column[atom_of[i]] for i in members})) for members in sets}
    capacity = [question.max_splits and question.max_splits * len(family.atoms[a]) for a in column]

    symmetries = tuple(tuple(image) for image in certificate["symmetries"])
    require(len(symmetries) <= 2 * len(atoms), "there are more symmetries than can be of use")
    for k, image in enumerate(symmetries, 1):
        require(
            sorted(image) == list(range(len(atoms)))
            and [capacity[c] for c in image] == capacity
            and {tuple(sorted(image[c] for c in members)) for members in encoded} == encoded,
            f"symmetry {k} is not a symmetry of this instance",
        )
    return Statement(tests, tuple(sorted(encoded)), symmetries, tuple(capacity), question.distance, question.max_pool)


def covers(cubes: Sequence[Sequence[int]]) -> bool:
    """Whether the cubes are the leaves of a decision tree with both branches at every node."""
    stack = [(0, list(cubes))]
    while stack:
        depth, group = stack.pop()
        if not any(len(cube) == depth for cube in group):
            if not group or {cube[depth] for cube in group} != {group[0][depth], -group[0][depth]}:
                return False
            stack += [(depth + 1, [c for c in group if (c[depth] > 0) == side]) for side in (True, False)]
    return True


@lru_cache(maxsize=1)
def _replayer(refuted: Statement) -> Replayer:
    return Replayer(formula(refuted).variables, formula(refuted).clauses)


def replay(refuted: Statement, cube: Sequence[int], proof: bytes) -> str:
    """Why the gzipped proof fails to refute the formula under the cube; empty if it does refute it."""
    try:
        _replayer(refuted).refute(cube, unpack(proof))
    except Rejected as error:
        return str(error)
    return ""
