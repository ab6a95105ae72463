"""How often a design is right, flags its doubt, or is silently wrong, with intervals."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import sqrt
from typing import Any

from .phrases import quoted

Z95 = 1.959964
RATES = ("exact_rate", "flagged_rate", "flagged_error_rate", "silent_error_rate")
ROUNDING = 1e-9
FIGURES = (*RATES, "expected_errors")
FEWEST_TRIALS = 100  # A figure from fewer is "not measured".


def wilson(rate: float, trials: int, z: float = Z95) -> list[float]:
    """Wilson's score interval for a proportion.

    >>> [round(end, 4) for end in wilson(0.5, 100)]
    [0.4038, 0.5962]
    """
    centre = rate + z * z / (2 * trials)
    spread = z * sqrt(max(0, rate * (1 - rate)) / trials + (z / trials / 2) ** 2)
    return [min(1.0, max(0.0, (centre + side * spread) / (1 + z * z / trials))) for side in (-1, 1)]


@dataclass
class Tally:
    """Sums over decoded outbreaks, each weighted by its count if `sampled` and else by its probability."""

    sampled: bool
    total: float = 0.0
    sums: dict[str, float] = field(default_factory=lambda: dict.fromkeys(FIGURES, 0.0))
    squared_errors: float = 0.0
    silent_misses: float = 0.0  # Answers that leave a case unnamed, with no flag.

    def __add__(self, other: Tally) -> Tally:
        sums = {figure: self.sums[figure] + other.sums[figure] for figure in FIGURES}
        squares, misses = self.squared_errors + other.squared_errors, self.silent_misses + other.silent_misses
        return Tally(self.sampled, self.total + other.total, sums, squares, misses)

    def add(self, weight: float, errors: int, flagged: bool, missed: bool = False) -> None:
        self.total += weight
        if flagged:
            self.sums["flagged_rate"] += weight
        if errors:
            self.sums["flagged_error_rate" if flagged else "silent_error_rate"] += weight
        else:
            self.sums["exact_rate"] += weight
        self.sums["expected_errors"] += weight * errors
        self.squared_errors += weight * errors**2
        self.silent_misses += weight * (missed and not flagged)

    def mean(self, figure: str) -> float:
        return self.sums[figure] / self.total

    def interval(self, figure: str, z: float = Z95) -> list[float]:
        mean = self.mean(figure)
        trials = round(self.total)
        if not self.sampled:
            return [mean, mean]
        if figure in RATES:
            return wilson(mean, trials, z)
        margin = z * sqrt(max(0, self.squared_errors / self.total - mean**2) / trials)
        # With few errors seen the normal interval is too narrow: each wrong answer costs at least one.
        wrong = 1 - self.interval("exact_rate", z)[0]
        return [max(0.0, mean - margin), max(mean + margin, wrong)]

    def quality(self) -> dict[str, Any]:
        """The figures as a design file holds them."""
        return {
            "method": "sampled" if self.sampled else "exact",
            "trials": round(self.total) if self.sampled else None,
            **{figure: self.mean(figure) for figure in FIGURES},
            "intervals": {figure: self.interval(figure) for figure in FIGURES},
        }


def not_measured() -> dict[str, Any]:
    """What a design holds in place of figures from too few outbreaks."""
    return {"method": "not measured", "trials": None, **dict.fromkeys(FIGURES), "intervals": dict.fromkeys(FIGURES)}


def is_measured(quality: dict[str, Any]) -> bool:
    return bool(quality["method"] == "exact" or (quality["trials"] or 0) >= FEWEST_TRIALS)


def in_words(figure: str) -> str:
    return figure.replace("_", " ")


def out_of_range(quality: dict[str, Any], figures: Iterable[str], people: int) -> str:
    """Which of these figures, or its interval, cannot be so; empty if all can. A figure may be None."""
    # The interval of a mean can reach past its range, though never this far.
    ranges = {"expected_errors": (people, 3 * people), "tests_per_person": (10**9, 10**9)}
    for figure in figures:
        most, highest = ranges.get(figure, (1, 1))
        low, high = quality["intervals"][figure]
        value = low if quality[figure] is None else quality[figure]
        if not 0 <= value <= most + ROUNDING:
            return f"the {in_words(figure)} must lie between 0 and {most:,}, not at {quoted(value)}"
        if not (0 <= low <= value + ROUNDING and value - ROUNDING <= high <= highest + ROUNDING):
            return f"the interval of the {in_words(figure)} is out of range, or does not hold the figure"
    return ""


def impossible(quality: dict[str, Any], people: int) -> str:
    """Why no pools for so many people could have these figures; empty if some could."""
    if quality == not_measured():
        return ""
    trials = quality["trials"]
    if (trials is None) != (quality["method"] == "exact") or not (trials is None or 0 < trials < 10**15):
        return "the number of trials does not fit the method"
    return out_of_range(quality, FIGURES, people) or inconsistent(quality, people)


def inconsistent(quality: dict[str, Any], people: int) -> str:
    """Why these figures cannot all be of the same answers; empty if they can."""
    if abs(quality["exact_rate"] + quality["flagged_error_rate"] + quality["silent_error_rate"] - 1) > ROUNDING:
        return "the rates of right and wrong answers do not add up to 1"
    if quality["flagged_error_rate"] > quality["flagged_rate"] + ROUNDING:
        return "more errors are flagged than answers are"
    wrong = 1 - quality["exact_rate"]
    if not wrong - ROUNDING <= quality["expected_errors"] <= people * (wrong + ROUNDING):
        return "the expected errors do not fit the share of wrong answers"
    return ""
