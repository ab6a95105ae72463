"""Symmetric packings: columns of one weight, any two of which share few pools.

If no two columns of weight w share more than s pools, k atoms leave w - ks pools of any other negative.
So a packing is cover-free for any family whose sets are small. As in `orbits`, it is sought among the
unions of orbits of a random group of pools. That finds Steiner systems, where no local search does.
"""

from functools import cache
from math import comb
from typing import NamedTuple

import numpy as np

from ...problem import WORD, Answer, Array, Problem, to_pools, unpack
from ..bits import below, generator, lowest, popcount
from ..compiling import kernel, step
from ..symmetric.groups import random_group
from .local import finish

MOST_WORDS = 300_000  # Up to so many columns of a weight are all tried, and else a tenth as many at random.
MOST_ORBITS = 2_000
FIRST_RUN = 1_000_000  # The effort that every group gets.
DRAWING = 200_000  # What it costs to draw one.


class Shape(NamedTuple):
    tests: int
    weight: int
    overlap: int


class Choice(NamedTuple):
    """A choice among orbits. Orbit v is `words[starts[v]:starts[v + 1]]`."""

    starts: Array
    words: Array
    overlap: int
    chosen: Array
    blocked: Array  # By orbit: the words of the chosen orbits that clash with it.
    barred_until: Array


def johnson(shape: Shape) -> int:
    """Johnson's bound on the columns of a packing."""
    tests, weight, overlap = shape
    most = 1
    for fixed in range(overlap, -1, -1):
        most = most * (tests - fixed) // (weight - fixed)
    return most


def shapes(problem: Problem, low: int, high: int) -> list[Shape]:
    """Those of `low` to `high` tests that could serve the problem, fewest tests first."""
    largest = max(1, int(problem.sizes[-1]))
    found = []
    for tests in range(low, min(high, WORD) + 1):
        heaviest = min(tests // 2, problem.caps.splits.min(), problem.caps.pool * tests // problem.atoms)
        fitting = (Shape(tests, largest * overlap + problem.distance, overlap) for overlap in range(1, tests))
        found += [shape for shape in fitting if shape.weight <= heaviest and johnson(shape) >= problem.atoms][:2]
    return found


@kernel
def _fill_words(words: Array, tests: int, weight: int, every: bool, rng: Array) -> None:
    word = (1 << weight) - 1
    for k in range(len(words)):
        words[k] = word
        if every:  # The next larger word of this weight, by Gosper's method.
            carried = word + (word & -word)
            word = carried | (word ^ carried) >> (lowest(word) + 2)
        else:
            word = 0
            while popcount(word) < weight:
                word |= 1 << below(rng, tests)


@kernel
def _least_images(words: Array, group: Array, overlap: int, least: Array) -> int:
    """Put in `least` the least word of each orbit whose own words do not clash. Return how many were put."""
    count = 0
    for word in words:
        smallest = word
        for g in range(1, len(group)):
            image = 0
            rest = word
            while rest:
                image |= 1 << group[g, lowest(rest)]
                rest &= rest - 1
            if image != word and popcount(image & word) > overlap:
                break
            smallest = min(smallest, image)
        else:
            least[count] = smallest
            count += 1
    return count


@step
def _clash(choice: Choice, v: int, other: int) -> bool:
    first = choice.words[choice.starts[other]]
    for k in range(choice.starts[v], choice.starts[v + 1]):
        if popcount(choice.words[k] & first) > choice.overlap:
            return True
    return False


@step
def _switch(choice: Choice, v: int) -> int:
    """Choose an orbit or drop it, and return the change in words."""
    change = (choice.starts[v + 1] - choice.starts[v]) * (-1 if choice.chosen[v] else 1)
    choice.chosen[v] = change > 0
    for other in range(len(choice.chosen)):
        choice.blocked[other] += change * _clash(choice, v, other)
    return change


@kernel
def _pack(choice: Choice, goal: int, effort: int, rng: Array) -> int:
    """Tabu search: take the orbit that gains most, and drop those in its way. Return the most words held."""
    orbits = len(choice.chosen)
    held = most = turn = 0
    while effort > 0 and held < goal and turn < 50 * orbits:
        turn += 1
        best = -1
        best_gain = -(1 << 60)
        for v in range(orbits):
            if not choice.chosen[v] and choice.barred_until[v] <= turn:
                gain = 1024 * (choice.starts[v + 1] - choice.starts[v] - choice.blocked[v]) + below(rng, 1024)
                if gain > best_gain:
                    best, best_gain = v, gain
        effort -= 4 * orbits
        if best < 0:
            continue
        for v in range(orbits):
            if v == best or (choice.chosen[v] and _clash(choice, v, best)):
                change = _switch(choice, v)
                held += change
                choice.barred_until[v] = turn + 3 + below(rng, 8)
                effort -= orbits * abs(change)
        most = max(most, held)
    return most


@cache
def _words(tests: int, weight: int) -> Array:
    every = comb(tests, weight) <= MOST_WORDS
    words = np.zeros(comb(tests, weight) if every else MOST_WORDS // 10, np.int64)
    _fill_words(words, tests, weight, every, generator(0))
    return words


def _choice(shape: Shape, rng: np.random.Generator) -> Choice:
    group = random_group(shape.tests, rng)
    words = _words(shape.tests, shape.weight)
    least = np.zeros_like(words)
    least = np.unique(least[: _least_images(words, group, shape.overlap, least)])
    bits = unpack(rng.permutation(least)[:MOST_ORBITS], shape.tests)
    images = np.sort(bits.T @ (1 << group.T), axis=1)
    distinct = np.diff(images, axis=1, prepend=-1) > 0
    starts = np.concatenate(([0], np.cumsum(distinct.sum(axis=1))))
    blocked, barred_until = np.zeros((2, len(images)), np.int64)
    return Choice(starts, images[distinct], shape.overlap, np.zeros(len(images), bool), blocked, barred_until)


def packing(shape: Shape, atoms: int, effort: int, rng: np.random.Generator) -> Array | None:
    """So many columns of this shape, if a group gives them. One that comes near gets a longer run."""
    while effort > 0:
        choice = _choice(shape, rng)
        effort -= DRAWING + 20 * len(_words(shape.tests, shape.weight))
        for work in (FIRST_RUN, 10 * FIRST_RUN):
            most = _pack(choice, atoms, work, generator(int(rng.integers(1 << 62))))
            effort -= min(work, 200 * len(choice.chosen) ** 2)
            if most >= atoms:
                return rng.permutation(choice.words[np.repeat(choice.chosen, np.diff(choice.starts))])[:atoms]
            if most < 0.85 * atoms:
                break
            choice.chosen[:] = choice.blocked[:] = choice.barred_until[:] = 0
    return None


def attempt(problem: Problem, low: int, high: int, effort: int, seed: int) -> Answer | None:
    """Try one shape of `low` to `high` tests: often the smallest, or the largest. None if there is no such shape."""
    rng = np.random.default_rng(seed)
    if not (fitting := shapes(problem, low, high)):
        return None
    tests = rng.choice([fitting[0].tests, fitting[-1].tests, rng.choice([shape.tests for shape in fitting])])
    fitting = [shape for shape in fitting if shape.tests == tests]
    shape = fitting[rng.integers(len(fitting))]
    columns = packing(shape, problem.atoms, effort, rng)
    if columns is None:
        return Answer()
    matrix = unpack(columns, shape.tests)
    if matrix.sum(axis=1).max() > problem.caps.pool:
        return Answer(finish(problem, matrix, effort, rng))
    return Answer(to_pools(matrix))
