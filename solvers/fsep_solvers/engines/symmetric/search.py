"""Successive halving among random groups: many get a short run, and those that do well get more time."""

from __future__ import annotations

from math import comb
from typing import NamedTuple

import numpy as np

from ...constraints import Caps
from ...problem import Array, unpack
from ..bits import generator
from .algebraic import algebraic_group, closure
from .groups import random_group
from .orbits import Orbits, sample
from .packing import empty_code, pack

DRAWING = 1_000_000  # About the effort of drawing a group.


class Wanted(NamedTuple):
    """A code of `words` words, whose subsets of these sizes have unions `distance` or more apart."""

    words: int
    sizes: list[int]
    distance: int = 1
    caps: Caps = Caps.of(1)
    weight: int = 0  # If given, all that is asked is words of this weight,
    overlap: int = 0  # no two of which share more pools than this.


class Entry(NamedTuple):
    words: Array
    group: Array
    weights: list[int]


def _weights(wanted: Wanted, tests: int, rng: np.random.Generator) -> list[int]:
    """One to three, near that at which a full subset's union is half ones, or near what the limits allow."""
    if wanted.weight:
        return [wanted.weight]
    ideal = tests * (1 - 0.5 ** (1 / max(wanted.sizes)))
    weight = max(2, round(ideal * rng.uniform(0.7, 1) + rng.uniform(0, 1.2)))
    weight = min(weight, -(-tests * wanted.caps.pool // wanted.words))
    side = int(rng.choice([1, -1]))
    weights = [weight, weight + side, weight - side][: rng.integers(1, 4)]
    return [max(1, min(weight, int(wanted.caps.splits.min()))) for weight in weights]


def _split(words: Array, group: Array) -> Orbits:
    """The orbits into which a group divides a code that it maps onto itself."""
    images = unpack(words, group.shape[1]).T.astype(np.int64) @ (1 << group.T)
    least = images.min(axis=1)
    sizes = np.unique(least, return_counts=True)[1]
    return Orbits(np.append(0, np.cumsum(sizes)), words[np.argsort(least, kind="stable")])


class Tournament:
    def __init__(self, wanted: Wanted, tests: int, seed: int) -> None:
        self.wanted = wanted
        self.tests = tests
        self.rng = np.random.default_rng(seed)
        self.state = generator(seed)
        self.code = empty_code(wanted.words, wanted.sizes, tests, wanted.distance, wanted.overlap, wanted.caps.pool)

    def run(self, entry: Entry, effort: int) -> Entry:
        """Anneal on from the entry's words, among fresh orbits."""
        held = _split(entry.words, entry.group)
        fresh = sample(entry.group, entry.weights, self.code.covers, effort // 3, self.state)
        starts = np.append(held.starts, len(held.words) + fresh.starts[1:])
        orbits = Orbits(starts, np.append(held.words, fresh.words))
        heat = len(orbits.words) / len(starts) * self.rng.uniform(0.1, 0.3)
        found = pack(orbits, self.code, heat, effort - effort // 3, self.state, len(held.starts) - 1)
        return entry._replace(words=found) if len(found) > len(entry.words) else entry

    def newcomer(self) -> Entry:
        draw = algebraic_group if self.rng.random() < 0.6 else random_group
        return Entry(np.zeros(0, np.int64), draw(self.tests, self.rng), _weights(self.wanted, self.tests, self.rng))

    def loosened(self, entry: Entry, trivial: bool = False) -> Entry:
        """The same words under a smaller group, which may leave room for some more."""
        element = np.arange(self.tests) if trivial else entry.group[self.rng.integers(len(entry.group))]
        group = np.array([list(power) for power in closure([bytes(element.tolist())])])
        if self.wanted.weight:
            return entry._replace(group=group)
        weights = np.bitwise_count(entry.words).tolist() or entry.weights
        heaviest = min(max(weights) + 1, int(self.wanted.caps.splits.min()))
        return Entry(entry.words, group, list(range(max(1, min(weights) - 2), heaviest + 1)))


def symmetric_code(wanted: Wanted, tests: int, effort: int, seed: int) -> Array:
    """As many of the wanted words as could be found."""
    tournament = Tournament(wanted, tests, seed)
    short = 40 * comb(wanted.words, max(wanted.sizes)) + 1_000_000
    field: list[Entry] = []

    def enter(entry: Entry, work: int) -> bool:
        field.append(tournament.run(entry, work))
        field.sort(key=lambda entry: -len(entry.words))
        return len(field[0].words) == wanted.words

    if any(enter(tournament.newcomer(), short) for _ in range(max(4, 2 * effort // (5 * (short + DRAWING))))):
        return field[0].words
    for finalists in (16, 4):
        entries = field[:finalists]
        field.clear()
        if any(enter(entry, effort // (8 * len(entries))) for entry in entries):
            return field[0].words
    if any(enter(tournament.loosened(entry), effort // 40) for entry in field[:3] * 3):
        return field[0].words
    if not enter(field[0], effort // 10):
        enter(tournament.loosened(field[0], trivial=True), effort // 40)
    return field[0].words
