"""Cover-free pools by arithmetic, with no search: for a start, and for families too large to search."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations, count, islice

import numpy as np

from fsep_solvers.constraints import Caps
from fsep_solvers.engines.constructions.blocks import Need, best_blocks, pools_of

from ..model.envelopes import Envelope
from ..model.people import Group
from ..model.question import Question
from .atoms import constraints_on


def _first_fit(groups: Iterable[Group]) -> Iterator[int]:
    """For each group in turn, the least number that no earlier group with a member in common has."""
    taken: defaultdict[int, int] = defaultdict(int)
    for members in groups:
        used = 0
        for i in members:
            used |= taken[i]
        free = ~used & (used + 1)
        for i in members:
            taken[i] |= free
        yield free.bit_length() - 1


def _numbering(layer: list[Group], cell: list[int]) -> list[int]:
    """A number for each person. A set shares its own with nobody else of its cell; if it spans cells, with nobody."""
    rest: defaultdict[int, list[int]] = defaultdict(list)
    held = set(chain(*layer))
    for i, home in enumerate(cell):
        if i not in held:
            rest[home].append(i)
    spanning = [members for members in layer if len({cell[i] for i in members}) > 1]
    number_of = {members[0]: number for number, members in enumerate(spanning)}
    used: Counter[int] = Counter()
    numbers = [0] * len(cell)
    for members in [*layer, *map(tuple, rest.values())]:
        first = members[0]
        if first not in number_of:
            number_of[first] = len(spanning) + used[cell[first]]
            used[cell[first]] += 1
        for i in members:
            numbers[i] = number_of[first]
    return numbers


def _numberings(sets: Sequence[Group], people: int) -> Iterator[list[int]]:
    """Deal the sets into layers of disjoint ones, largest first, and number each layer.

    A cell is the people whom no numbering so far tells apart. Sets in different cells can share a number.
    """
    largest_first = sorted(filter(None, sets), key=len, reverse=True)
    layers: defaultdict[int, list[Group]] = defaultdict(list)
    for members, layer in zip(largest_first, _first_fit(largest_first)):
        layers[layer].append(members)
    cell = [0] * people
    for layer_sets in layers.values():
        numbers = _numbering(layer_sets, cell)
        if any(numbers):
            yield numbers
            cells: dict[tuple[int, int], int] = {}
            cell = [cells.setdefault(pair, len(cells)) for pair in zip(cell, numbers)]


def _spelt(numbers: list[int], heaviest: int) -> list[Group]:
    """Pools that spell out the numbers in a code of one weight, none of whose words lies inside another."""
    words = max(numbers) + 1
    tests = next(t for t in count(2) if math.comb(t, min(t // 2, heaviest)) >= words)
    code = np.array(list(islice(combinations(range(tests), min(tests // 2, heaviest)), words)))
    return [tuple(pool) for pool in pools_of(code[numbers])]


def _private_pools(envelopes: Sequence[Envelope]) -> list[Group]:
    """Pools that hold one part of an envelope and nobody else of it. Envelopes that do not meet can share them."""
    parts = sorted({part for envelope in envelopes for part in envelope.parts})
    around: defaultdict[int, list[int]] = defaultdict(list)
    for e, envelope in enumerate(envelopes):
        for i in envelope.members if envelope.parts else ():
            around[i].append(e)
    pools: defaultdict[int, list[int]] = defaultdict(list)
    for part, t in zip(parts, _first_fit(tuple(around[part[0]]) for part in parts)):
        pools[t] += part
    return [tuple(sorted(pool)) for pool in pools.values()]


def _sperner_rows(envelopes: Sequence[Envelope], people: int, weights: Sequence[int]) -> Iterator[list[Group]]:
    """Cover-free pools for each greatest weight of a code word. None, once they are no better than a test each."""
    numberings: list[list[int]] = []
    for numbers in _numberings([envelope.members for envelope in envelopes], people):
        numberings.append(numbers)
        if 2 * len(numberings) >= min(people, 400):
            return
    private = _private_pools(envelopes)
    for heaviest in weights:
        rows = [row for numbers in numberings for row in _spelt(numbers, heaviest)] + private
        unpooled = tuple(sorted(set(range(people)).difference(*rows)))
        yield [*rows, unpooled] if unpooled else rows


def by_codes(envelopes: Sequence[Envelope], people: int, question: Question) -> list[Group]:
    """The smallest of the constructions that keep the constraints. A pool each keeps the caps if any design can."""
    alone: list[Group] = [(i,) for i in range(people)]
    constraints = constraints_on(alone, question)
    caps = Caps.of(people, constraints)
    plain = [alone, *_sperner_rows(envelopes, people, [1, 2, 3, 64] if constraints else [64])]
    options = [caps.cut(row for row in rows for _ in range(question.distance)) for rows in plain]
    largest = max(len(envelope.members) for envelope in envelopes)
    if largest**2 < people and (blocks := best_blocks(Need(people, max(largest, 1), question.distance, True, caps))):
        options.append(blocks)
    options.sort(key=len)
    best = next(rows for rows in options if all(constraint.holds(rows) for constraint in constraints))
    return [tuple(row) for row in best]
