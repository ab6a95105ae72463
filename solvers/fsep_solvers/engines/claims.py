"""What to refute: the whole family or a dense part of it, with its symmetries."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..problem import UNLIMITED, Array, Pools, Problem
from .automorphisms import automorphisms

MOST_PAIRS = 400_000  # Pairs of sets times tests times distance: the size of a formula worth trying.
MOST_LITERALS = 1_000_000  # In the clauses that tell two sets apart by columns.
MOST_COLUMNS = 64  # In a refutation of cover-free pools.
SMALL = 32  # Families of so few sets are refuted at once, with no search for symmetries.

Sets = tuple[tuple[int, ...], ...]
Cube = tuple[int, ...]  # Literals that are taken as true.


@dataclass(frozen=True)
class Claim:
    """No `tests` pools serve `sets`. Column c of the sets and symmetries stands for `atoms[c]`."""

    tests: int
    atoms: tuple[int, ...]
    sets: Sets
    whole: bool
    symmetries: Sets
    capacity: tuple[int | None, ...]
    distance: int
    max_pool: int | None
    cover_free: bool = False
    by_columns: bool = False  # Whether its formula compares sets with columns, which is smaller where those are few.

    @property
    def size(self) -> int:
        """About half the clauses of its formula."""
        pairs = len(self.sets) * len(self.atoms) if self.cover_free else len(self.sets) ** 2 // 2
        per_test = pairs * self.distance + sum(map(len, self.sets)) + len(self.atoms) * self.tests
        return per_test * self.tests


class Logic(NamedTuple):
    """The caller's encoding and proof checker, so that what is proved is what will be checked.

    `encode` gives the clauses and the variables to cut on. Variable `c * tests + t + 1` puts
    column c in pool t. `accepts` replays a gzipped DRAT proof of the clauses under a cube. `cannot_halve` tries
    every choice of even pools, where those are few.
    """

    encode: Callable[[Claim], tuple[list[list[int]], list[int]]]
    accepts: Callable[[Claim, Cube, bytes], bool]
    cannot_halve: Callable[[Sequence[tuple[int, ...]], int], bool]


class Verdict(NamedTuple):
    """What became of a cube: refuted, satisfied, cut into pieces, or none of these."""

    proof: bytes | None = None
    pools: Pools | None = None
    pieces: tuple[Cube, ...] = ()


def _few_columns(sets: Sets, columns: int) -> bool:
    """Whether a formula by columns is the smaller one, and stays within the checker's limit."""
    return 2 * columns < len(sets) and len(sets) * sum(map(len, sets)) <= MOST_LITERALS


def _claim(problem: Problem, chosen: list[int], tests: int, atoms: list[int] | None = None) -> Claim:
    """On these `atoms`, or else on those that the chosen sets hold."""
    sets = tuple(problem.sets[s] for s in chosen)
    degree = np.bincount([a for members in sets for a in members], minlength=problem.atoms).tolist()
    atoms = atoms or [a for a in range(problem.atoms) if degree[a]]

    def renamed(sets: Sets, order: list[int]) -> Sets:
        column = {atom: c for c, atom in enumerate(order)}
        return tuple(tuple(sorted(column[a] for a in members)) for members in sets)

    sets = renamed(sets, atoms)
    capacity = problem.capacity[atoms].tolist()
    orbit, generators = automorphisms(sets, capacity) if len(sets) > SMALL else (capacity, [])
    # Busy atoms come first, since cubes are cut there; interchangeable ones sit side by side.
    order = sorted(range(len(atoms)), key=lambda c: (-degree[atoms[c]], orbit[c]))
    place = np.argsort(order).tolist()
    symmetries = [tuple(place[images[c]] for c in order) for images in generators]
    sets = renamed(sets, order)
    capacity = [capacity[c] for c in order]
    family = set(sets)
    for a, b in pairwise(range(len(atoms))):
        swap = (*range(a), b, a, *range(b + 1, len(atoms)))
        if capacity[a] == capacity[b] and all(tuple(sorted(swap[c] for c in s)) in family for s in sets):
            symmetries.append(swap)
    return Claim(
        tests,
        tuple(atoms[c] for c in order),
        sets,
        len(sets) == len(problem) and (len(atoms) == problem.atoms or not problem.cover_free),
        tuple(dict.fromkeys(symmetries)),
        tuple(c if c < UNLIMITED else None for c in capacity),
        problem.distance,
        problem.max_pool if problem.max_pool < UNLIMITED else None,
        problem.cover_free,
        by_columns=not problem.cover_free and problem.distance == 1 and _few_columns(sets, len(atoms)),
    )


def whole_claim(problem: Problem, tests: int) -> Claim:
    return _claim(problem, list(range(len(problem))), tests)


def _growing(problem: Problem, count: int) -> list[int]:
    """So many atoms, each time the one that brings the most sets nearest to being whole, or else the busiest."""
    holder_starts, holders = problem.incidence.holder_starts, problem.incidence.holders
    missing = problem.sizes.astype(float)
    owners = np.repeat(np.arange(len(problem)), problem.sizes)
    order: list[int] = []
    for _ in range(count):
        begun = np.where(missing < problem.sizes, 1 / np.maximum(missing, 1), 1e-6)
        gains = np.bincount(problem.members, begun[owners], problem.atoms)
        gains[order] = -1
        order.append(a := int(gains.argmax()))
        missing[holders[holder_starts[a] : holder_starts[a + 1]]] -= 1
    return order


def _cover_free_claims(problem: Problem, tests: int) -> list[Claim]:
    """The sets among ever more atoms that hang together."""
    order = _growing(problem, min(problem.atoms, MOST_COLUMNS))
    rank = np.full(problem.atoms, len(order))
    rank[order] = np.arange(len(order))
    entry = _entries(problem, rank)
    found = []
    count = len(order)
    while count == len(order) or count > tests:
        part = np.flatnonzero(entry < count)
        if len(part) * count * problem.distance * tests <= MOST_PAIRS:
            found.append(_claim(problem, part.tolist(), tests, order[:count]))
        count -= max(1, count // 5)
    return found[::-1]


def _entries(problem: Problem, rank: Array) -> Array:
    """For each set, the last rank among its atoms."""
    entry = np.zeros(len(problem), np.int64)
    filled = problem.sizes > 0
    if filled.any():
        entry[filled] = np.maximum.reduceat(rank[problem.members], problem.starts[:-1][filled])
    return entry


def claims(problem: Problem, tests: int) -> list[Claim]:
    """The families to try, smallest first: the sets within the busiest atoms, then all of them.

    A bound for a sub-family holds for the whole, and a small one has a short proof.
    """
    if problem.cover_free:
        return _cover_free_claims(problem, tests)
    most = int((2 * MOST_PAIRS / max(tests, 1) / problem.distance) ** 0.5)
    entry = _entries(problem, np.argsort(np.argsort(-problem.degrees, kind="stable")))
    ordered = np.sort(entry)
    parts = [np.arange(len(problem))] if len(problem) <= most else []
    size = min(most, len(problem) // 2)
    while size >= SMALL:
        parts.append(np.flatnonzero(entry < ordered[size]))
        size = len(parts[-1]) * 2 // 3
    fitting = [part for part in parts if len(part) > 1 and problem.sizes[part].sum() * tests <= MOST_PAIRS]
    return [_claim(problem, part.tolist(), tests) for part in reversed(fitting)]
