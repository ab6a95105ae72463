"""The long certificate: DRAT proofs that the formula has no solution, one for each cube."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from ..model.problem import Problem
from ..model.sizes import limit
from . import Rejected, require
from .cnf import Statement, formula
from .rules import listed

ENCODING = 1


def statement(problem: Problem, certificate: dict[str, Any]) -> Statement:
    """Rebuild what was refuted from the instance, confirming each hint that the certificate gives."""
    instance = problem.instance
    question = problem.question
    family = listed(problem)
    require(certificate["encoding"] == ENCODING, f"encoding {certificate['encoding']!r} needs a newer fsep")
    sets = family.sets
    if certificate["sets"] is not None:
        sets = sorted({instance.group(labels, "the sub-family") for labels in certificate["sets"]})
        require(all(map(problem.is_candidate, sets)), "the sub-family holds a set that is not in the instance")
    tests = certificate["tests"]
    require(type(tests) is int and 0 <= tests <= len(instance.people) * question.distance, "the tests are out of range")
    size = len(sets) ** 2 // 2 * question.distance + sum(map(len, sets)) + len(certificate["columns"]) * tests
    require(size * max(tests, 1) <= limit("pairs of sets times tests in a formula"), "the formula is too large")

    atom_of = {i: a for a, people in enumerate(family.atoms) for i in people}
    atoms = [atom_of.get(instance.group([label], "the columns")[0]) for label in certificate["columns"]]
    used = {atom_of[i] for members in sets for i in members}
    require(len(atoms) == len(used) and set(atoms) == used, "the columns are not those of this instance")
    column = {a: c for c, a in enumerate(atoms) if a is not None}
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


def unpack(proof: bytes) -> str:
    most = limit("bytes in one proof")
    stream = zlib.decompressobj(wbits=31)
    try:
        text = stream.decompress(proof, most + 1)
        require(len(text) <= most, f"a proof unpacks to more than the limit of {most:,} bytes")
        require(stream.eof, "a proof is empty or cut off")
        return text.decode("ascii")
    except (zlib.error, UnicodeDecodeError):
        raise Rejected("a proof is damaged: it is not gzipped DRAT text") from None


@lru_cache(maxsize=1)
def _loaded(claim: Statement) -> Any:
    import dratify

    try:
        import cdclkit_native

        dratify.register_native(cdclkit_native)
    except ImportError:
        pass  # dratify's own checker gives the same verdicts, more slowly.
    loaded = dratify.CNF(formula(claim).variables)
    for clause in formula(claim).clauses:
        loaded.add(map(dratify.from_dimacs, clause))
    return loaded


def replay(claim: Statement, cube: Sequence[int], proof: bytes) -> str:
    """Why the proof fails to refute the formula under the cube; empty if it does refute it."""
    import dratify

    base = _loaded(claim)
    loaded = dratify.CNF(base.nvars)
    try:
        require(all(type(x) is int and 0 < abs(x) <= base.nvars for x in cube), "a cube names no variable")
        loaded.clauses = base.clauses + [(dratify.from_dimacs(x),) for x in cube]
        text = unpack(proof)
        require(text.split(maxsplit=1), "a proof is empty")
        result = dratify.check_proof(loaded, text)
    except Rejected as error:
        return str(error)
    except ValueError as error:
        return f"a proof is cut off or belongs to another formula: {error}"
    return "" if result.ok else f"a proof does not refute this instance: {result.reason}"
