"""Random groups of permutations of the pools, for the symmetric searches."""

from math import gcd

import numpy as np

from ...problem import Array

MOST_ORDER = 300


def random_group(tests: int, rng: np.random.Generator) -> Array:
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
            shifts = rng.integers(length, size=len(cycles)).tolist()
            if rng.random() >= 0.4:
                shifts = [0] * len(cycles)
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
