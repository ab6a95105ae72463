"""Between people and the engines, which know only numbered atoms."""

from __future__ import annotations

from collections.abc import Sequence

from fsep_solvers import problem as engines
from fsep_solvers.constraints import CONSTRAINTS, Constraint

from ..model.people import Group
from ..model.question import Question


def asked_for(question: Question) -> list[type[Constraint]]:
    return [kind for kind in CONSTRAINTS if getattr(question, kind.option)]


def constraints_on(atoms: Sequence[Sequence[int]], question: Question) -> list[Constraint]:
    return [kind.on_atoms(getattr(question, kind.option), atoms) for kind in asked_for(question)]


def pack(sets: Sequence[Group], atoms: list[list[int]], question: Question) -> engines.Problem:
    return engines.Problem.of(len(atoms), sets, question.distance, constraints_on(atoms, question))


def rows_of(pools: engines.Pools, atoms: list[list[int]], question: Question) -> list[Group]:
    """Pools of people: an atom's first person supplies its pools, then the next once that sample runs out."""
    if not question.max_splits:
        first = [people[0] for people in atoms]
        return [tuple(sorted(map(first.__getitem__, pool))) for pool in pools]
    used = [0] * len(atoms)
    rows = []
    for pool in pools:
        rows.append(tuple(sorted(atoms[a][used[a] // question.max_splits] for a in pool)))
        for a in pool:
            used[a] += 1
    return rows
