"""The layered constructor: codes for the large sets, from the top down.

A large set's outcome is nearly all ones, and no change to one column moves it, so it must be
planned. Each large set gets the heaviest unused code under what its members still allow, and its
members must then stay under that code. Two different codes one bit below a parent's OR back to it.
Which bits to drop is chosen so that the sets of one layer compete for as few lighter codes as possible.

No tree is assumed: a layer is a run of disjoint sets, so forests and crossing hierarchies work alike.
"""

from math import comb
from typing import NamedTuple

import numpy as np

from ...problem import Array, Problem
from ..bits import below, generator, lowest, popcount, uniform
from ..compiling import kernel, step

PAIRS = 150_000_000  # The pairs of sets that one layer may compare, over all its sweeps.
MOST_PLANNED = 400  # Sets, where codes must lie apart.


@kernel
def _depths(starts: Array, members: Array, first: int, atoms: int) -> tuple[Array, Array, Array, bool]:
    """For the sets from `first` on: layer, layers below, parent; and whether they nest as a forest."""
    sets = len(starts) - 1
    shape = np.zeros((3, sets), np.int64)
    depth, height, parent = shape[0], shape[1], shape[2]
    latest = np.zeros(atoms, np.int64)  # One more than the last set seen to hold the atom.
    forest = True
    for s in range(sets - 1, first - 1, -1):
        parent[s] = latest[members[starts[s]]] - 1
        for k in range(starts[s], starts[s + 1]):
            above = latest[members[k]] - 1
            forest &= above == parent[s]
            if above >= 0:
                depth[s] = max(depth[s], depth[above] + 1)
            latest[members[k]] = s + 1
    for s in range(first, sets):
        if parent[s] >= 0:
            height[parent[s]] = max(height[parent[s]], height[s] + 1)
    return depth, height, parent, forest


@step
def _place(used: Array, code: int) -> int:
    """Where `code` is or would go in an open-addressed table whose free slots hold -1."""
    slot = (code * 0x2545F4914F6CDD1D >> 32) & (len(used) - 1)
    while used[slot] != code and used[slot] != -1:
        slot = (slot + 1) & (len(used) - 1)
    return slot


class Layer(NamedTuple):
    """A run of disjoint sets, each of which gets a code under its cap."""

    caps: Array
    demand: Array  # How many light codes each set needs under its own.
    codes: Array
    pressure: Array  # That demand over the light codes that its code leaves.
    shared: Array  # By j: the light codes under two codes that have j bits in common.


class Codebook(NamedTuple):
    used: Array  # An open-addressed table of codes,
    taken: Array  # and how many sets have each.


@step
def _rank_bits(layer: Layer, i: int, window: int, relief: Array, ranked: Array, rng: Array) -> None:
    """Order the bits of set i's cap in `ranked`: first the one whose loss relieves its neighbours most."""
    for t in range(64):
        relief[t] = 1e-12 * uniform(rng)
    for j in range(max(0, i - window), min(len(layer.caps), i + window)):
        common = layer.caps[i] & layer.codes[j]
        gain = layer.pressure[j] * (layer.shared[popcount(common)] - layer.shared[max(popcount(common) - 1, 0)])
        while gain > 0 and common:
            relief[lowest(common)] += gain
            common &= common - 1
    bits = layer.caps[i]
    for k in range(popcount(bits)):
        while k and relief[ranked[k - 1]] < relief[lowest(bits)]:
            ranked[k] = ranked[k - 1]
            k -= 1
        ranked[k] = lowest(bits)
        bits &= bits - 1


@step
def _free_code(book: Codebook, cap: int, ranked: Array, rng: Array) -> int:
    """An unused code under the cap that drops as few bits as it can, and those of the best ranks."""
    code = cap
    width = popcount(cap)
    drops = choice = tries = 0
    while book.taken[_place(book.used, code)] and drops <= width:
        tries += 1
        if choice:  # The next subset of ranks with as many members.
            ripple = choice + (choice & -choice)
            choice = ripple | ((choice ^ ripple) >> 2) >> lowest(choice)
        if choice == 0 or choice >> width or tries > 400:
            drops += 1
            tries = 0
            choice = (1 << min(drops, width)) - 1
        code = cap
        for k in range(width):
            code &= ~((choice >> k & 1) << ranked[k])
        if tries > 200:  # The best ranks are crowded: look anywhere.
            code = cap
            while code and popcount(code) > width - drops:
                code &= ~(1 << ranked[below(rng, width)])
    return code


@kernel
def _assign(layer: Layer, book: Codebook, window: int, sweeps: int, rng: Array) -> None:
    """Give each set of a layer an unused code under its cap, away from its neighbours' codes."""
    relief = np.zeros(64)
    ranked = np.zeros(64, np.int64)
    for sweep in range(sweeps):
        for i in range(len(layer.caps)):
            if sweep:
                book.taken[_place(book.used, layer.codes[i])] -= 1
            layer.pressure[i] = 0.0
            _rank_bits(layer, i, window, relief, ranked, rng)
            code = _free_code(book, layer.caps[i], ranked, rng)
            slot = _place(book.used, code)
            book.used[slot] = code
            book.taken[slot] += 1
            layer.codes[i] = code
            layer.pressure[i] = layer.demand[i] / max(layer.shared[popcount(code)], 1.0)


def is_forest(problem: Problem) -> bool:
    """Whether any two sets are nested or disjoint."""
    return _depths(problem.starts, problem.members, int(np.searchsorted(problem.sizes, 1)), problem.atoms)[3]


def plan(problem: Problem, tests: int, large: int, sweeps: int, seed: int) -> Array:
    """The bits that each atom may use, once all sets of `large` atoms or more have their codes."""
    allowed = np.full(problem.atoms, (1 << tests) - 1, np.int64)
    first = int(np.searchsorted(problem.sizes, large))
    depth, _, parent, _ = _depths(problem.starts, problem.members, first, problem.atoms)
    height = _depths(problem.starts, problem.members, int(np.searchsorted(problem.sizes, 1)), problem.atoms)[1]
    order = np.arange(first, len(problem))
    # Siblings sit together, the tallest first: it has the most need of a heavy code.
    order = order[np.lexsort((-problem.sizes[order], -height[order], parent[order], depth[order]))]
    layers = np.split(order, np.flatnonzero(np.diff(depth[order])) + 1) if len(order) else []
    rounds = [max(1, min(sweeps, PAIRS // len(layer) ** 2)) for layer in layers]
    slots = 1 << (2 * sum(len(layer) * count for layer, count in zip(layers, rounds))).bit_length()
    book = Codebook(np.full(slots, -1, np.int64), np.zeros(slots, np.int64))
    rng = generator(seed)
    for layer, count in zip(layers, rounds):
        sizes = problem.sizes[layer]
        offsets = np.cumsum(sizes) - sizes
        atoms = problem.members[np.repeat(problem.starts[layer] - offsets, sizes) + np.arange(sizes.sum())]
        caps = np.bitwise_or.reduceat(allowed[atoms], offsets)
        room = np.bitwise_count(caps) - height[layer] - (layer is not layers[0])
        light = int(np.clip(np.median(room), 1, max(1, tests // 2)))
        shared = np.array([float(comb(j, light)) for j in range(tests + 1)])
        codes = np.zeros(len(layer), np.int64)
        window = max(32, PAIRS // len(layer) // count)
        _assign(Layer(caps, sizes.astype(float), codes, np.zeros(len(layer)), shared), book, window, count, rng)
        allowed[atoms] &= np.repeat(codes, sizes)
    return allowed


def plan_apart(problem: Problem, tests: int, large: int, rng: np.random.Generator) -> Array:
    """For errors, or any number of tests: the cells left once the largest sets have heavy codes far enough apart."""
    allowed = np.ones((tests, problem.atoms), bool)
    codes = np.zeros((0, tests), bool)
    for s in np.flatnonzero(problem.sizes >= large)[: -MOST_PLANNED - 1 : -1]:
        atoms = problem.members[problem.starts[s] : problem.starts[s + 1]]
        cap = allowed[:, atoms].any(axis=1)
        ranks = np.argsort(np.argsort(rng.random((48, tests)) + ~cap, axis=1), axis=1)
        for drops in range(cap.sum()):
            options = cap & (ranks >= drops)
            apart = ((options[:, None] != codes).sum(axis=2) >= problem.distance).all(axis=1)
            if apart.any():
                codes = np.vstack([codes, options[apart.argmax()]])
                allowed[:, atoms] &= codes[-1][:, None]
                break
    return allowed
