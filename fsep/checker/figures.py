"""The rates that a design states, against those that its decoder really gives."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import sqrt
from typing import Any

from ..model.design import Design
from ..model.phrases import listing
from ..model.quality import FEWEST_TRIALS, FIGURES, RATES, ROUNDING, Z95, Tally, impossible, in_words, wilson
from . import Unchecked, require
from .tails import Sample, apart, contradict, highest, lowest

# Decodes all outbreaks where they can be listed, and else so many new ones.
# For a screening design it gives the figures of new batches, which hold at least so many outbreaks.
Measure = Callable[[Design, int], Any]
TRIALS, MOST_TRIALS = 10_000, 5_000_000
FAILURES = 300  # A promise is tried until pools that only just keep it would have failed so often.
FINEST = 25  # An estimate from so many times the new trials is too fine to be checked by them.


def same(stated: float | None, value: float) -> bool:
    """By comparison alone, so that neither NaN nor a huge integer gets past."""
    slack = ROUNDING * max(1, value)
    return stated is not None and value - slack <= stated <= value + slack


def _audit_exact(stated: dict[str, Any], found: Tally, needed: float) -> None:
    for figure in FIGURES:
        value = found.mean(figure)
        figures = stated[figure], *stated["intervals"][figure]
        require(all(same(x, value) for x in figures), f"the true figure for the {in_words(figure)} is {value:.6g}")
    require(stated["method"] == "exact" and stated["trials"] is None, "the figures are exact, but called estimates")
    require(found.mean("exact_rate") >= needed - 1e-12, "the pools do not meet the risk")


def trials_for(allowed: float) -> int:
    """Enough trials for a promise that no more than this share of them fail."""
    return round(min(FAILURES / allowed, MOST_TRIALS))


def audit_promise(fresh: Sample, allowed: float, what: str) -> bool:
    """New trials must not refute the promise. Return whether they are enough to refute twice the allowed share."""
    require(lowest(fresh.share, fresh.trials) <= allowed, f"{what} is {fresh.share:.4g} in new trials")
    return highest(fresh.share, fresh.trials) <= 2 * allowed


def audit_estimate(stated: Sample, fresh: Sample, seen: str) -> bool:
    """The new sample must not contradict the estimate, or `seen` is the reason. Return whether it bears it out.

    An interval that is too narrow to reach the new sample can come of missing rare outbreaks, and so is neither.
    """
    require(not contradict(stated, fresh), seen)
    enough = stated.batches <= FINEST * fresh.batches and fresh.trials >= min(FEWEST_TRIALS, stated.trials / 10)
    return enough and not apart(stated, fresh)


def require_resolved(unresolved: list[str]) -> None:
    if unresolved:
        raise Unchecked(f"{listing(unresolved, 4)}, which the new sample neither bears out nor refutes")


def same_interval(stated: Sequence[float], true: Sequence[float]) -> bool:
    return all(map(same, stated, true))


def _sample(quality: dict[str, Any], figure: str, people: int) -> Sample:
    """The errors count as a share of the people. An outbreak is then worth from one trial to one for each person."""
    value, outbreaks = quality[figure], quality["trials"]
    if figure in RATES:
        return Sample(min(value, 1), outbreaks, outbreaks)
    variance = ((quality["intervals"][figure][1] - value) / Z95) ** 2
    trials = value * (people - value) / max(variance, 1e-30)
    return Sample(min(value / people, 1), outbreaks, min(max(trials, outbreaks), outbreaks * people))


def _require_own_intervals(stated: dict[str, Any]) -> None:
    intervals, trials = stated["intervals"], stated["trials"]
    for rate in RATES:
        own = same_interval(intervals[rate], wilson(stated[rate], trials))
        require(own, f"the interval of the {in_words(rate)} is not that of its trials")
    # The errors vary least if every wrong answer has as many.
    mean, right = stated["expected_errors"], stated["exact_rate"]
    margin = Z95 * mean * sqrt(right / max(1 - right, ROUNDING) / trials) - 1e-6
    low, high = intervals["expected_errors"]
    wide = low <= max(0, mean - margin) and high >= max(mean + margin, 1 - intervals["exact_rate"][0] - ROUNDING)
    require(wide, "the interval of the expected errors is narrower than its trials allow")


def _audit_estimates(stated: dict[str, Any], fresh: dict[str, Any], risk: float | None, people: int) -> None:
    require(stated["method"] == "sampled", "the figures are called exact, but the outbreaks cannot be listed")
    reason = impossible(stated, people)
    require(not reason, reason)
    _require_own_intervals(stated)
    unresolved = []
    if risk:
        cautious = stated["intervals"]["exact_rate"][0]
        require(cautious >= 1 - risk, "by their own estimate, the pools may not meet the risk")
        if not audit_promise(Sample(1 - fresh["exact_rate"], fresh["trials"], fresh["trials"]), risk, "the risk"):
            unresolved.append("the risk")
    for figure in FIGURES:
        seen = f"in {fresh['trials']:,} new outbreaks the figure for the {in_words(figure)} is {fresh[figure]:.4g}"
        if not audit_estimate(_sample(stated, figure, people), _sample(fresh, figure, people), seen):
            unresolved.append(f"the {in_words(figure)}")
    if stated["trials"] < FEWEST_TRIALS:
        raise Unchecked(f"the rates, which rest on fewer than {FEWEST_TRIALS} outbreaks")
    require_resolved(unresolved)


def audit_quality(design: Design, stated: dict[str, Any], measure: Measure) -> None:
    """Recompute what can be, whatever the file calls it. An estimate has no proof: it is set against new outbreaks."""
    risk = design.question.risk
    require(stated["expected_errors"] == design.expected_errors, "the two figures for the expected errors differ")
    if stated["method"] == "not measured":
        require(not risk, "nothing shows that the pools meet the risk")
        return
    found = measure(design, max(TRIALS, trials_for(risk or 1)))
    if found.sampled:
        _audit_estimates(stated, found.quality(), risk, len(design.instance.people))
    else:
        _audit_exact(stated, found, 1 - (risk or 1))
