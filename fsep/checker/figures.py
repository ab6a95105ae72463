"""The rates that a design states, against those that its decoder really gives."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..model.design import Design
from ..model.quality import FIGURES, RATES, ROUNDING, Z95, Tally, impossible, in_words, wilson
from . import require

# Decodes all outbreaks where they can be listed, and else so many new ones.
# For a screening design it gives the figures of new batches.
Measure = Callable[[Design, int], Any]
TRIALS = 10_000
# An estimate is contradicted when these many standard errors around it, and around the new one, do not meet.
Z_STATED, Z_FRESH = 4, 5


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


def _plausible(stated: dict[str, Any], figure: str, most_errors: int) -> list[float]:
    """Where the truth can lie if the stated estimate was honestly made."""
    value, trials = stated[figure], stated["trials"]
    if figure in RATES:
        return wilson(value, trials, Z_STATED)
    # A sample can miss the rare large outbreaks that make most of the errors.
    unseen = most_errors * Z_STATED**2 / trials
    margin = (stated["intervals"][figure][1] - value) * Z_STATED / Z95 + unseen
    return [value - margin, value + margin]


def _audit_estimates(stated: dict[str, Any], found: Tally, needed: float, people: int) -> None:
    require(stated["method"] == "sampled", "the figures are called exact, but the outbreaks cannot be listed")
    reason = impossible(stated, people)
    require(not reason, reason)
    for rate in RATES:
        ends = zip(stated["intervals"][rate], wilson(stated[rate], stated["trials"]))
        require(all(same(*pair) for pair in ends), f"the interval of the {in_words(rate)} is not that of its trials")
    cautious = stated["intervals"]["exact_rate"][0]
    require(cautious >= needed, "by their own estimate, the pools may not meet the risk")
    seen = f"in {TRIALS:,} new outbreaks the"
    best = found.interval("exact_rate", Z_FRESH)[1]
    require(best >= cautious, f"{seen} exact rate is only {found.mean('exact_rate'):.4f}")
    for figure in FIGURES:
        low, high = _plausible(stated, figure, found.most_errors)
        fresh_low, fresh_high = found.interval(figure, Z_FRESH)
        agree = fresh_low <= high and low <= fresh_high
        require(agree, f"{seen} figure for the {in_words(figure)} is {found.mean(figure):.4g}")


def audit_quality(design: Design, stated: dict[str, Any], measure: Measure) -> None:
    """Recompute what can be, whatever the file calls it. An estimate has no proof: it can only be contradicted."""
    found = measure(design, TRIALS)
    needed = 1 - design.question.risk if design.question.risk else 0
    if found.sampled:
        _audit_estimates(stated, found, needed, len(design.instance.people))
    else:
        _audit_exact(stated, found, needed)
    require(stated["expected_errors"] == design.expected_errors, "the two figures for the expected errors differ")
