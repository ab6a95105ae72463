"""Symmetric codes for the classical families, which hold every set of certain sizes.

There any atom can take any column, so a design is just a set of codes. Asking that it be invariant
under a group of row permutations leaves a few orbits to choose in place of many codes, and makes
collisions come in whole orbits, so there are fewer chances of one. The groups are drawn at random;
those that do well get more time.
"""

from math import comb, gcd

import numpy as np

from ..problem import Array, Problem
from .bits import below, generator, kernel, uniform

MOST_TESTS = 26  # The table of outcomes has 2^T bytes.
MOST_ORDER = 300
SAMPLE = 12_000


def classical_sizes(problem: Problem) -> list[int]:
    """The sizes k for which the family holds all k-subsets, if it holds nothing else."""
    sizes, counts = np.unique(problem.sizes, return_counts=True)
    if problem.limited or problem.distance > 1 or not 2 <= sizes[-1] <= min(5, problem.atoms // 4):
        return []
    complete = all(comb(problem.atoms, k) == count for k, count in zip(sizes.tolist(), counts.tolist()))
    return sizes.tolist() if complete else []


@kernel
def _retract(unions: Array, held: Array, mark: Array, wanted: Array, seen: Array) -> None:
    for k in range(1, len(held)):
        if wanted[k]:
            for j in range(mark[k], held[k]):
                seen[unions[k, j]] = 0
        held[k] = mark[k]


@kernel
def _extend(code: int, unions: Array, held: Array, wanted: Array, seen: Array) -> bool:
    """Add a code to `unions[k]`, the ORs of all k-subsets. Stop at the first collision."""
    for k in range(len(held) - 1, 0, -1):
        for j in range(held[k - 1]):
            outcome = unions[k - 1, j] | code
            if wanted[k]:
                if seen[outcome]:
                    return False
                seen[outcome] = 1
            unions[k, held[k]] = outcome
            held[k] += 1
    return True


@kernel
def _pack(
    starts: Array, codes: Array, wanted: Array, seen: Array, unions: Array, best: Array,
    heat: float, effort: int, rng: Array,
) -> int:  # fmt: skip
    """Anneal a choice of orbits: drop one or two, then add whatever fits. Return the codes in `best`."""
    orbits, goal = len(starts) - 1, len(best)
    held, mark, empty = np.zeros((3, len(wanted)), np.int64)
    kept, trial = np.zeros((2, goal + 1), np.int64)
    held[0] = 1
    count, size, most = 0, 0, 0
    while effort > 0 and most < goal:
        effort -= 12 + held[-1]
        _retract(unions, held, empty, wanted, seen)
        out, also = below(rng, count), below(rng, 3 * count)
        barred, first, taken = kept[out] if count else -1, below(rng, orbits), 0
        for step in range(count + orbits):
            orbit = kept[step] if step < count else (first + step) % orbits
            if (step < count and step == also) or orbit == barred or held[1] >= goal:
                continue
            for k in range(len(held)):
                mark[k] = held[k]
            fits = True
            for k in range(starts[orbit], starts[orbit + 1]):
                if held[1] < goal and not _extend(codes[k], unions, held, wanted, seen):
                    fits = False
                    break
            effort -= 12 + 2 * (held[-1] - mark[-1])
            if fits:
                trial[taken] = orbit
                taken += 1
            else:
                _retract(unions, held, mark, wanted, seen)
        if held[1] >= size + heat * np.log(uniform(rng)):
            kept, trial, count, size = trial, kept, taken, held[1]
        if held[1] > most:
            most = held[1]
            for k in range(most):
                best[k] = unions[1, k]
    _retract(unions, held, empty, wanted, seen)
    return most


def _group(tests: int, rng: np.random.Generator) -> Array:
    """A random group of row permutations: turns of equal cycles, perhaps with a twist."""
    while True:
        length = int(rng.integers(2, tests + 1))
        cycles = [length] * max(1, tests // length - int(rng.random() < 0.2))
        while sum(cycles) < tests:
            fitting = [d for d in range(1, tests - sum(cycles) + 1) if length % d == 0]
            cycles.append(int(rng.choice(fitting)))
        offsets = np.cumsum([0, *cycles]).tolist()
        rows = [(c, x) for c, size in enumerate(cycles) for x in range(size)]
        moves = [tuple(offsets[c] + (x + 1) % cycles[c] for c, x in rows)]
        for _ in range(rng.choice([0, 1, 1, 1, 2])):
            factor = int(rng.choice([u for u in range(1, length) if gcd(u, length) == 1]))
            onto = list(range(len(cycles)))
            for size in sorted(set(cycles)):
                alike = [c for c, other in enumerate(cycles) if other == size]
                for c, image in zip(alike, rng.permutation(alike).tolist()):
                    onto[c] = image
            shifts = (rng.integers(length, size=len(cycles)) * (rng.random() < 0.4)).tolist()
            moves.append(tuple(offsets[onto[c]] + (factor * x + shifts[c]) % cycles[c] for c, x in rows))
        group = [tuple(range(tests))]
        known = set(group)
        for element in group:
            fresh = sorted({tuple(move[t] for t in element) for move in moves} - known)
            known.update(fresh)
            group += fresh
            if len(group) > MOST_ORDER:
                break
        else:
            return np.array(group)


def _orbits(group: Array, weights: list[int], rng: np.random.Generator) -> tuple[Array, Array]:
    """The orbits of random codes of the given weights, packed end to end in random order."""
    tests = group.shape[1]
    draws = min(SAMPLE, 4 * sum(comb(tests, w) for w in weights) // len(group) + 200)
    bits = rng.permuted(np.arange(tests) < rng.choice(weights, draws)[:, None], axis=1)
    images = np.sort((bits @ 2.0**group.T).astype(np.int64), axis=1)
    images = images[rng.permutation(np.unique(images[:, 0], return_index=True)[1])]
    distinct = np.diff(images, axis=1, prepend=-1) > 0
    return np.concatenate(([0], np.cumsum(distinct.sum(axis=1)))), images[distinct]


def symmetric_code(atoms: int, sizes: list[int], tests: int, effort: int, seed: int) -> Array:
    """As many columns as could be found, up to `atoms`, whose subsets of these sizes have distinct ORs."""
    rng, deepest = np.random.default_rng(seed), max(sizes)
    wanted = np.isin(np.arange(deepest + 1), sizes)
    seen = np.zeros(1 << tests, np.uint8)
    seen[0] = wanted[0]
    unions = np.zeros((deepest + 1, comb(atoms, deepest)), np.int64)
    ideal = tests * (1 - 0.5 ** (1 / deepest))  # The weight at which a full set's outcome is half ones.
    best = np.zeros(0, np.int64)

    def score(orbits: tuple[Array, Array], work: int) -> int:
        nonlocal best
        if len(best) == atoms:
            return 0
        found, heat = np.zeros(atoms, np.int64), len(orbits[1]) / len(orbits[0]) * rng.uniform(0.1, 0.3)
        count = _pack(*orbits, wanted, seen, unions, found, heat, work, generator(int(rng.integers(1 << 62))))
        best = found[:count] if count > len(best) else best
        return count

    # Many groups get a short run; the best few, then the best of those, share the rest of the effort.
    work, field = 40 * unions.shape[1] + 1_000_000, list[tuple[int, tuple[Array, Array]]]()
    for _ in range(max(4, effort // (3 * work))):
        weight = max(2, round(ideal + rng.uniform(-0.7, 1.2)))
        weights = [weight, weight + 1, weight - 1][: rng.integers(1, 4)]
        orbits = _orbits(_group(tests, rng), weights, rng)
        field = sorted([*field, (score(orbits, work), orbits)], key=lambda entry: -entry[0])[:24]
        if len(best) == atoms:
            return best
    for kept in (24, 3):
        field = sorted(field, key=lambda entry: -entry[0])[:kept]
        field = [(score(orbits, effort // (6 * len(field))), orbits) for _, orbits in field]
    return best
