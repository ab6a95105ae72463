"""What to refute: the whole family or a dense part of it, with its symmetries."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..problem import UNLIMITED, Pools, Problem

MOST_PAIRS = 400_000  # Pairs of sets times tests times distance: the size of a formula worth trying.
SMALL = 32  # Families of so few sets are refuted faster than igraph loads.

Sets = tuple[tuple[int, ...], ...]
Cube = tuple[int, ...]  # Literals that are taken as true.


@dataclass(frozen=True)
class Claim:
    """No `tests` pools separate `sets`. Column c of the sets and symmetries stands for `atoms[c]`."""

    tests: int
    atoms: tuple[int, ...]
    sets: Sets
    whole: bool
    symmetries: Sets
    capacity: tuple[int | None, ...]
    distance: int
    max_pool: int | None

    @property
    def size(self) -> int:
        """About half the clauses of its formula."""
        per_test = len(self.sets) ** 2 // 2 * self.distance + sum(map(len, self.sets)) + len(self.atoms) * self.tests
        return per_test * self.tests


class Logic(NamedTuple):
    """The caller's encoding and proof checker, so that what is proved is what will be checked.

    `encode` gives the clauses and the variables to cut on. Variable `c * tests + t + 1` puts
    column c in pool t. `accepts` replays a gzipped DRAT proof of the clauses under a cube.
    """

    encode: Callable[[Claim], tuple[list[list[int]], list[int]]]
    accepts: Callable[[Claim, Cube, bytes], bool]


class Verdict(NamedTuple):
    """What became of a cube: refuted, satisfied, cut into pieces, or none of these."""

    proof: bytes | None = None
    pools: Pools | None = None
    pieces: tuple[Cube, ...] = ()


def _orbits(sets: Sets, capacity: list[int]) -> tuple[list[int], list[list[int]]]:
    """Each atom's orbit, and generators of the automorphism group, from bliss."""
    import igraph

    atoms = len(capacity)
    incidence = igraph.Graph(atoms + len(sets), [(a, atoms + s) for s, held in enumerate(sets) for a in held])
    colour = [1 + sorted(set(capacity)).index(c) for c in capacity] + [0] * len(sets)
    generators = [images[:atoms] for images in incidence.automorphism_group(color=colour)]
    linked = igraph.Graph(atoms, [pair for images in generators for pair in enumerate(images)])
    return linked.connected_components().membership, generators


def _claim(problem: Problem, chosen: list[int], tests: int) -> Claim:
    sets = tuple(problem.sets[s] for s in chosen)
    degree = np.bincount([a for members in sets for a in members], minlength=problem.atoms).tolist()
    atoms = [a for a in range(problem.atoms) if degree[a]]

    def renamed(sets: Sets, order: list[int]) -> Sets:
        column = {atom: c for c, atom in enumerate(order)}
        return tuple(tuple(sorted(column[a] for a in members)) for members in sets)

    sets = renamed(sets, atoms)
    capacity = problem.capacity[atoms].tolist()
    orbit, generators = _orbits(sets, capacity) if len(sets) > SMALL else (capacity, [])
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
        len(sets) == len(problem),
        tuple(dict.fromkeys(symmetries)),
        tuple(c if c < UNLIMITED else None for c in capacity),
        problem.distance,
        problem.max_pool if problem.max_pool < UNLIMITED else None,
    )


def claims(problem: Problem, tests: int) -> list[Claim]:
    """The families to try, smallest first: the sets within the busiest atoms, then all of them.

    A bound for a sub-family holds for the whole, and a small one has a short proof.
    """
    most = int((2 * MOST_PAIRS / max(tests, 1) / problem.distance) ** 0.5)
    rank = np.argsort(np.argsort(-problem.degrees, kind="stable"))
    entry = np.zeros(len(problem), np.int64)
    filled = problem.sizes > 0
    entry[filled] = np.maximum.reduceat(rank[problem.members], problem.starts[:-1][filled])
    ordered = np.sort(entry)
    parts = [np.arange(len(problem))] if len(problem) <= most else []
    size = min(most, len(problem) // 2)
    while size >= SMALL:
        parts.append(np.flatnonzero(entry < ordered[size]))
        size = len(parts[-1]) * 2 // 3
    fitting = [part for part in parts if len(part) > 1 and problem.sizes[part].sum() * tests <= MOST_PAIRS]
    return [_claim(problem, part.tolist(), tests) for part in reversed(fitting)]
