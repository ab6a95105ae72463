"""From counts in simulated batches to figures with intervals."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model.quality import Z95, wilson
from ..model.retesting import Figures
from .segments import Array

# Each figure is a share: what is counted in a batch, and out of what.
SHARES = {
    "tests_per_person": ("tested", "people"),
    "miss_rate": ("unlisted_cases", "cases"),
    "sensitivity": ("true_positives", "cases"),
    "specificity": ("true_negatives", "healthy"),
    "positive_predictive_value": ("true_positives", "positives"),
    "negative_predictive_value": ("true_negatives", "negatives"),
    "exact_rate": ("exact", "batches"),
    "flagged_rate": ("flagged", "batches"),
    "flagged_error_rate": ("flagged_errors", "batches"),
    "silent_error_rate": ("silent_errors", "batches"),
    "expected_errors": ("errors", "people"),
}


def moments(part: Array, whole: Array) -> Array:
    """The sums over batches that `estimate` needs. They add up from one sample to the next."""
    part, whole = np.broadcast_arrays(part.astype(float), whole.astype(float))
    return np.array([term.sum(axis=-1) for term in (part, whole, part**2, part * whole, whole**2)])


def estimate(sums: Array, z: float = Z95) -> tuple[float | None, list[float]]:
    """A share and its interval; None if there was nothing to count.

    The people of a batch fare alike, so this is Wilson's interval for as many independent trials as would vary so much.
    """
    part, whole, part_squared, product, whole_squared = map(float, sums)
    if not whole:
        return None, [0.0, 1.0]
    share = part / whole
    variance = (part_squared - 2 * share * product + share**2 * whole_squared) / whole**2
    trials = whole**2 / whole_squared  # If all in a batch shared one fate.
    if share * (1 - share) > 0 and variance > 1e-18:
        trials = min(whole, share * (1 - share) / variance)
    low, high = wilson(share, max(1, int(trials)), z)
    return share, [min(low, share), max(high, share)]


def sums_of(infected: Array, listed: Array, tested: Array, alone: Array) -> Array:
    """`listed` is the first retest list. Someone is called positive if they are `tested` and positive `alone`."""
    people, batches = infected.shape
    called = tested & alone
    cases, positives = infected.sum(axis=0), called.sum(axis=0)
    found = (called & infected).sum(axis=0)
    errors = cases + positives - 2 * found
    flagged = listed.any(axis=0)
    counts = {
        "batches": np.ones(batches),
        "people": np.full(batches, people),
        "cases": cases,
        "healthy": people - cases,
        "positives": positives,
        "negatives": people - positives,
        "tested": tested.sum(axis=0),
        "unlisted_cases": (infected & ~listed).sum(axis=0),
        "true_positives": found,
        "true_negatives": people - cases - positives + found,
        "errors": errors,
        "exact": errors == 0,
        "flagged": flagged,
        "flagged_errors": flagged & (errors > 0),
        "silent_errors": ~flagged & (errors > 0),
    }
    return np.array([moments(counts[part], counts[whole]) for part, whole in SHARES.values()])


def _figures(sums: Array, batches: int, pools: int, people: int) -> Figures:
    shares = dict(zip(SHARES, map(estimate, sums)))
    for figure, offset, scale in (("tests_per_person", pools / people, 1), ("expected_errors", 0, people)):
        share, ends = shares[figure]
        shares[figure] = offset + scale * (share or 0), [offset + scale * end for end in ends]
    if not pools:  # Everyone is tested alone, so nothing is left to chance here.
        shares |= {"tests_per_person": (1.0, [1.0, 1.0]), "miss_rate": (0.0, [0.0, 0.0])}
    return {
        "method": "sampled",
        "trials": batches,
        "pools": pools,
        **{figure: value for figure, (value, _) in shares.items()},
        "intervals": {figure: ends for figure, (_, ends) in shares.items()},
    }


@dataclass
class Counts:
    """For each method, the `moments` of each of SHARES."""

    batches: int
    sums: Array

    def __add__(self, other: Counts) -> Counts:
        return Counts(self.batches + other.batches, self.sums + other.sums)

    def figures(self, methods: Mapping[str, Any], people: int) -> Figures:
        """Those of the method called "design", with the others' under "comparisons"."""
        by_name = zip(methods, self.sums)
        figures = {name: _figures(sums, self.batches, len(methods[name].pools), people) for name, sums in by_name}
        return figures.pop("design") | {"comparisons": figures}
