"""Who is tested alone after the pools, and how a screening procedure fares, as plain data."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

from .assay import Assay
from .instance import Instance
from .people import Group
from .quality import ROUNDING, in_words, out_of_range

MOST_SPLITS = 30  # Pools from one sample. With more, the odds that the decoder multiplies could overflow.
FEWEST_BATCHES = 200
ACCURACY = ("sensitivity", "specificity", "positive_predictive_value", "negative_predictive_value")
SHARES = ("miss_rate", *ACCURACY, "exact_rate", "flagged_rate", "flagged_error_rate", "silent_error_rate")
FIGURES = ("tests_per_person", *SHARES, "expected_errors")
RIVALS = ("individual", "dorfman", "square_array")
FOLLOWS_POSITIVES = "follows_positives"  # The key of figures that count the tests that a stray positive pool leads to.

Figures = dict[str, Any]  # Each of FIGURES, or None where no batch had anything to count; "intervals"; "trials".


class RetestRule(NamedTuple):
    """Retest all who are in at most so many `negatives` pools, or else all whose probability reaches `threshold`."""

    negatives: int | None = None
    threshold: float | None = None

    def to_dict(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if value is not None}

    def describe(self) -> str:
        if self.negatives is None:
            return f"everyone whose probability of infection is {self.threshold:.3g} or more"
        if self.negatives == 0:
            return "everyone who is in no negative pool"
        return f"everyone with at most {self.negatives} of their pools negative"


def worst_miss(pools: Sequence[Group], assay: Assay, negatives: int) -> float:
    """The highest chance that any case has of more than so many negative pools. It needs no model of infection.

    >>> round(worst_miss([(0, 1), (0,)], Assay(0.9, 1), negatives=0), 9)
    0.19
    """
    sensitivities = defaultdict(list)
    for pool in pools:
        for i in pool:
            sensitivities[i].append(assay.detects(len(pool)))
    worst = 0.0
    for own in set(map(tuple, sensitivities.values())):
        exactly = [1.0]  # Entry k: the chance that k of the pools so far are negative.
        for detects in own:
            exactly = [same * detects + fewer * (1 - detects) for same, fewer in zip([*exactly, 0], [0, *exactly])]
        worst = max(worst, sum(exactly[negatives + 1 :]))
    return worst


def within_miss(chance: float, allowed: float) -> bool:
    """Rounding is conceded, but a miss of 0 means none at all."""
    return chance <= allowed * (1 + ROUNDING)


def too_many_splits(pools: Sequence[Group], instance: Instance) -> str:
    for i, splits in Counter(chain(*pools)).most_common(1):
        if splits > MOST_SPLITS:
            return f"{instance.people[i]} is in {splits} pools, and screening takes at most {MOST_SPLITS} from a sample"
    return ""


def by_method(quality: Figures) -> dict[str, Figures]:
    """A design's own figures and each rival's, under their names in words."""
    return {"the design": quality} | {in_words(name): rival for name, rival in quality["comparisons"].items()}


def impossible(quality: Figures, people: int) -> str:
    """Why no procedure for so many people could have these figures, its rivals' included; empty if one could."""
    if calibration := quality["calibration"]:
        low, high = calibration["interval"]
        if not (0 <= low <= calibration["miss_rate"] <= high <= 1 and FEWEST_BATCHES <= calibration["trials"] < 10**15):
            return "the miss that set the threshold, its interval or its trials are out of range"
    for figures in by_method(quality).values():
        if not (FEWEST_BATCHES <= figures["trials"] < 10**15 and 0 <= figures["pools"] < 10**9):
            return f"the figures must be of a number of pools, and rest on {FEWEST_BATCHES} batches or more"
        if reason := out_of_range(figures, FIGURES, people):
            return reason
    return ""
