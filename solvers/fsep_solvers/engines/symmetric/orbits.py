"""Random orbits of words that are valid codes by themselves."""

from typing import NamedTuple

import numpy as np

from ...problem import Array
from ..bits import below, lowest, popcount
from ..compiling import kernel, step
from .covers import Covers, stays_valid

MOST_ORBITS = 12_000
MOST_WORDS = 300_000
SLOTS = 1 << 16  # Of the table that remembers which orbits were met.


class Orbits(NamedTuple):
    """Orbit k is `words[starts[k]:starts[k + 1]]`."""

    starts: Array
    words: Array


@step
def _random_word(group: Array, weight: int, rng: Array) -> int:
    """Whole cycles of the identity, or of one or two other elements: such a word has a short orbit."""
    order, tests = group.shape
    first = below(rng, order) if below(rng, 2) else -1
    second = below(rng, order) if first >= 0 and below(rng, 3) == 0 else first
    word = 0
    for _ in range(4 * tests):
        cycle = fresh = 1 << below(rng, tests)
        while fresh and first >= 0:
            t = lowest(fresh)
            images = (1 << group[first, t] | 1 << group[second, t]) & ~cycle
            cycle |= images
            fresh = fresh & (fresh - 1) | images
        if popcount(word | cycle) <= weight:
            word |= cycle
        if popcount(word) == weight:
            return word
    return 0


@step
def _write_images(group: Array, word: int, images: Array) -> tuple[int, int]:
    """Write the word's image under each element. Return the least, and how many elements fix the word."""
    least = word
    fixing = 0
    for g in range(len(group)):
        image = 0
        bits = word
        while bits:
            image |= 1 << group[g, lowest(bits)]
            bits &= bits - 1
        images[g] = image
        least = min(least, image)
        fixing += image == word
    return least, fixing


@step
def _drop_repeats(images: Array, count: int, size: int) -> None:
    """Move the `size` distinct ones among the first `count` images to the front."""
    kept = 0
    for g in range(count):
        k = 0
        while k < kept and images[k] != images[g]:
            k += 1
        if k == kept:
            images[kept] = images[g]
            kept += 1
            if kept == size:
                return


@kernel
def _sample(group: Array, weights: Array, covers: Covers, out: Orbits, met: Array, effort: int, rng: Array) -> int:
    order = len(group)
    found = repeats = 0
    while effort > 0 and repeats < 200 and found < MOST_ORBITS and out.starts[found] + order <= MOST_WORDS:
        word = _random_word(group, weights[below(rng, len(weights))], rng)
        effort -= 100 + order * popcount(word) // 2
        images = out.words[out.starts[found] :]
        least, fixing = _write_images(group, word, images)
        slot = (least * 0x2545F4914F6CDD1D >> 40) & (SLOTS - 1)
        repeats = repeats + 1 if word == 0 or met[slot] == least else 0
        size = order // fixing
        if repeats or size > len(covers.near):
            continue
        met[slot] = least
        if fixing > 1:
            _drop_repeats(images, order, size)
            effort -= size * size // 2
        valid, work = stays_valid(covers, images, size, 0)
        effort -= work
        if valid:
            out.starts[found + 1] = out.starts[found] + size
            found += 1
    return found


def sample(group: Array, weights: list[int], covers: Covers, effort: int, rng: Array) -> Orbits:
    out = Orbits(np.zeros(MOST_ORBITS + 1, np.int64), np.empty(MOST_WORDS, np.int64))
    found = _sample(group, np.array(weights), covers, out, np.zeros(SLOTS, np.int64), effort, rng)
    return Orbits(out.starts[: found + 1].copy(), out.words[: out.starts[found]].copy())
