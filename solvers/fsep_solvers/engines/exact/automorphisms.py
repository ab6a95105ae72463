"""Generators of a family's symmetries, by individualising atoms and refining colours, as nauty does.

See McKay and Piperno, J. Symbolic Computation 60, 2014. This search never backtracks, so on a very regular family it
can miss some. That costs a refutation time, never soundness: each permutation is tested here and again by the checker.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

import numpy as np

from ...problem import Array


def _mixed(colours: Array) -> Array:
    colours = (colours ^ colours >> np.uint64(31)) * np.uint64(0x9E3779B97F4A7C15)
    return (colours ^ colours >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9) + np.uint64(1)


class Incidences:
    """A colour is a hash of how an atom lies among the others, so a symmetry keeps it."""

    def __init__(self, sets: Sequence[tuple[int, ...]]) -> None:
        self.sets = set(sets)
        self.members = np.fromiter(chain(*sets), np.int64)
        self.owners = np.repeat(np.arange(len(sets)), list(map(len, sets)))

    def refined(self, colours: Array) -> Array:
        cells = 0
        while (finer := len(np.unique(colours))) > cells:
            cells = finer
            of_sets = np.zeros(len(self.sets), np.uint64)
            np.add.at(of_sets, self.owners, colours[self.members])
            colours = _mixed(colours)
            np.add.at(colours, self.members, _mixed(of_sets)[self.owners])
        return colours

    def singling_out(self, colours: Array, atom: int) -> Array:
        colours = colours.copy()
        colours[atom] = ~colours[atom]
        return self.refined(_mixed(colours))

    def symmetry(self, first: Array, second: Array) -> list[int] | None:
        """One that takes the first colouring to the second, and moves no atom that has one colour in both."""
        while np.array_equal(np.sort(first), np.sort(second)):
            moved = np.flatnonzero(first != second)
            images = np.arange(len(first))
            images[moved[np.argsort(first[moved], kind="stable")]] = moved[np.argsort(second[moved], kind="stable")]
            listed: list[int] = images.tolist()
            if all(tuple(sorted(listed[a] for a in members)) in self.sets for members in self.sets):
                return listed
            doubtful = [a for a in [*moved, *range(len(first))] if np.count_nonzero(first == first[a]) > 1]
            if not doubtful:
                break
            first, second = self.singling_out(first, doubtful[0]), self.singling_out(second, listed[doubtful[0]])
        return None


def automorphisms(sets: Sequence[tuple[int, ...]], kinds: Sequence[int]) -> tuple[list[int], list[list[int]]]:
    """Each atom's orbit, named by its least atom, and permutations that keep the sorted sets and the atoms' kinds."""
    family = Incidences(sets)
    colours = family.refined(_mixed(np.array(kinds, np.uint64)))
    levels = []
    for atom in range(len(kinds)):
        if len(cell := np.flatnonzero(colours == colours[atom]).tolist()) > 1:
            finer = family.singling_out(colours, atom)
            levels.append((atom, cell, colours, finer))
            colours = finer
    orbits = np.arange(len(kinds))
    generators = []
    for atom, cell, before, after in reversed(levels):
        for other in cell:
            if orbits[other] != orbits[atom] and (images := family.symmetry(after, family.singling_out(before, other))):
                generators.append(images)
                for a, b in enumerate(images):
                    if orbits[a] != orbits[b]:
                        orbits[orbits == max(orbits[a], orbits[b])] = min(orbits[a], orbits[b])
    return orbits.tolist(), generators
