"""The entropy floor: no method names every case, even with a perfect assay, in fewer tests on average.

A test gives at most one bit, so this is Shannon's source coding theorem (1948) for the set of the infected.
"""

from __future__ import annotations

from math import exp, lgamma, log, log2

import numpy as np

from .infection import Infection
from .segments import Array


def _bits(chance: Array) -> Array:
    """The entropy of a coin."""
    chance = np.clip(chance, 1e-300, 1 - 1e-16)
    return -(chance * np.log2(chance) + (1 - chance) * np.log2(1 - chance))


def _group_bits(size: int, first_case: float, spread: float) -> float:
    """A set of k people is infected if they hold a first case, the rest of them catch it, and nobody else does."""
    nobody = (1 - first_case) ** size
    total = -nobody * log2(nobody) if nobody else 0.0
    caught = first_case + (1 - first_case) * spread
    for k in range(1, size + 1):
        with_first_case = 1 - ((1 - first_case) * spread / caught) ** k
        each = k * log(caught) + log(with_first_case) + (size - k) * log(1 - caught)
        ways = lgamma(size + 1) - lgamma(k + 1) - lgamma(size - k + 1)
        total -= exp(ways + each) * each / log(2)
    return total


def entropy_floor(infection: Infection) -> float:
    """Exact for unrelated people and for one column of spread. Otherwise it is a floor on the entropy itself."""
    first_case = infection.first_case
    if not infection.groupings:  # Even to someone who knows the formation, each cluster is a coin.
        escapes = (np.bincount(labels, np.log1p(-first_case)) for labels in infection.formations)
        return float(infection.weights @ [_bits(-np.expm1(escape)).sum() for escape in escapes])
    (spread, labels), *others = infection.groupings
    if not others and not infection.clustered and np.ptp(first_case) == 0:
        if spread == 1:
            return float(_bits(-np.expm1(np.bincount(labels, np.log1p(-first_case)))).sum())
        sizes, counts = np.unique(np.bincount(labels), return_counts=True)
        return float(counts @ [_group_bits(size, first_case[0], spread) for size in sizes.tolist()])
    # The infected tell at least so much about the first cases, which are independent.
    infected = np.maximum(infection.infected, 1e-300)
    return float(np.sum(_bits(first_case) - infected * _bits(first_case / infected)))
