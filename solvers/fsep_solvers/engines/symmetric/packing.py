"""Anneal a choice of orbits: drop one or two, then add whatever fits."""

from math import comb
from typing import Any, NamedTuple

import numpy as np

from ...problem import Array
from ..bits import below, counters, lowest, uniform
from ..compiling import kernel, step
from .covers import Covers, stays_valid
from .orbits import Orbits
from .unions import Unions, extend, retract

TABLE_TESTS = 22  # The table of outcomes has 2^T bytes, and is the faster way only while it stays in the cache.
TABLE_UNIONS = 5_000_000


class Code(NamedTuple):
    """The words chosen so far. An orbit is cut short once there are `goal` of them."""

    words: Array
    goal: int
    room: Array  # The places left in each pool. Empty where no pool can fill up.
    covers: Covers
    unions: Unions  # Its `seen` is empty where `covers` is used instead.
    mark: Array
    at: Any


def empty_code(goal: int, sizes: list[int], tests: int, distance: int, overlap: int, places: int) -> Code:
    deepest = max(sizes)
    wanted = np.isin(np.arange(deepest + 1), sizes)
    subsets = max(comb(goal, k) for k in range(deepest + 1))
    tabled = distance == 1 and not overlap and tests <= TABLE_TESTS and subsets <= TABLE_UNIONS
    unions = Unions(
        table=np.zeros((deepest + 1, subsets if tabled else 0), np.int64),
        held=np.zeros(deepest + 1, np.int64),
        wanted=wanted,
        seen=np.zeros(1 << tests if tabled else 0, np.uint8),
    )
    unions.held[0] = 1  # The empty subset.
    unions.seen[:1] = wanted[0]
    covers = Covers(wanted, distance, overlap, np.zeros(3 * goal, np.int64), *np.zeros((2, 2, deepest + 2), np.int64))
    room = np.full(tests if places < goal else 0, places, np.int64)
    mark = np.zeros(deepest + 1, np.int64)
    return Code(np.zeros(3 * goal, np.int64), goal, room, covers, unions, mark, counters("size", "effort"))


@step
def _clear(code: Code) -> None:
    code.at.effort -= 12 + code.unions.held[-1]
    _pour(code, code.words[: code.at.size], -1)
    code.at.size = 0
    for k in range(len(code.mark)):
        code.mark[k] = 0
    retract(code.unions, code.mark)


@step
def _pour(code: Code, words: Array, sign: int) -> bool:
    """Count the words into their pools, or out of them. Return whether all pools then keep the cap."""
    if not len(code.room):
        return True
    code.at.effort -= 4 * len(words)
    within = True
    for bits in words:
        while bits:
            code.room[lowest(bits)] -= sign
            within &= code.room[lowest(bits)] >= 0
            bits &= bits - 1
    return within


@step
def _fits_the_table(code: Code, words: Array) -> bool:
    held = code.unions.held
    for k in range(len(held)):
        code.mark[k] = held[k]
    fits = True
    for word in words:
        if not extend(code.unions, word):
            fits = False
            break
    code.at.effort -= 12 + 2 * (held[-1] - code.mark[-1])
    if not fits:
        retract(code.unions, code.mark)
    return fits


@step
def _write(code: Code, words: Array) -> None:
    for k in range(len(words)):
        code.words[code.at.size + k] = words[k]


@step
def _add_orbit(code: Code, orbit: Array, proven: bool) -> bool:
    """Add the orbit if it fits. It is `proven` if it was in a valid code with all that is there."""
    size = code.at.size
    words = orbit[: code.goal - size]
    if size + len(orbit) > len(code.words):
        return False
    if not _pour(code, words, 1):
        fits = False
    elif len(code.unions.seen):
        fits = _fits_the_table(code, words)
    elif proven:
        fits = True
    else:
        _write(code, orbit)
        fits, work = stays_valid(code.covers, code.words, size + len(orbit), size)
        code.at.effort -= work
    if fits:
        _write(code, words)
        code.at.size += len(words)
    else:
        _pour(code, words, -1)
    return fits


@kernel
def _anneal(orbits: Orbits, count: int, code: Code, best: Array, heat: float, rng: Array) -> int:
    starts, words = orbits
    total = len(starts) - 1
    kept, trial = np.zeros((2, code.goal + 1), np.int64)
    for k in range(count):
        kept[k] = k
    size = starts[count]
    most = 0
    steps = 30 * total * total  # More would only repeat themselves.
    while code.at.effort > 0 and most < code.goal and steps > 0:
        steps -= 1
        _clear(code)
        barred = kept[below(rng, count)] if most else -1
        also_dropped = below(rng, 3 * count) if most else -1
        first = below(rng, total)
        taken = 0
        for k in range(count + total):
            orbit = kept[k] if k < count else (first + k) % total
            if (k < count and k == also_dropped) or orbit == barred or code.at.size >= code.goal:
                continue
            if code.at.effort > 0 and _add_orbit(code, words[starts[orbit] : starts[orbit + 1]], k < count):
                trial[taken] = orbit
                taken += 1
        if code.at.size >= size + heat * np.log(uniform(rng)):
            kept, trial = trial, kept
            count = taken
            size = code.at.size
        if code.at.size > most:
            most = code.at.size
            for k in range(most):
                best[k] = code.words[k]
    _clear(code)
    return most


def pack(orbits: Orbits, code: Code, heat: float, effort: int, rng: Array, chosen: int = 0) -> Array:
    """The words of the largest choice met. It starts from the first `chosen` orbits, which must fit together."""
    best = np.zeros(code.goal, np.int64)
    code.at["effort"] = effort
    return best[: _anneal(orbits, chosen, code, best, heat, rng)]
