"""What a screening design states, against what its procedure does on new batches."""

from __future__ import annotations

from collections.abc import Sequence
from math import sqrt

from ..model.design import Design
from ..model.people import Group
from ..model.problem import Problem
from ..model.quality import Z95, in_words
from ..model.retesting import FIGURES, Figures, impossible, too_many_splits, within_miss, worst_miss
from . import require
from .figures import TRIALS, Z_FRESH, Z_STATED, Measure
from .limits import broken_limit

Interval = Sequence[float]


def flaw_in_screening(problem: Problem, pools: Sequence[Group]) -> str:
    question = problem.question
    if question.tests and len(pools) != question.tests:
        return f"there are {len(pools):,} pools, and --tests asks for {question.tests:,}"
    largest = max(map(len, pools), default=0)
    if question.assay.table and largest > question.assay.table[-1][0]:
        return f"a pool holds {largest:,} samples, more than any size that --sensitivity lists"
    return broken_limit(problem, pools) or too_many_splits(pools, problem.instance)


def _fresh_range(fresh: Figures, figure: str) -> Interval:
    """The new interval, widened to Z_FRESH standard errors."""
    value = fresh[figure] or 0
    return [value + (end - value) * Z_FRESH / Z95 for end in fresh["intervals"][figure]]


def _audit_estimate(interval: Interval, trials: int, fresh: Figures, figure: str, whose: str) -> None:
    """A stated interval is widened to Z_STATED standard errors, but by no more than its trials can account for."""
    low, high = interval
    fresh_low, fresh_high = fresh["intervals"][figure]
    width = min(high - low, (fresh_high - fresh_low) * sqrt(fresh["trials"] / trials))
    slack = width / 2 * (Z_STATED / Z95 - 1)
    least, most = _fresh_range(fresh, figure)
    seen = f"in {fresh['trials']:,} new batches the {in_words(figure)} of {whose} is {fresh[figure] or 0:.4g}"
    require(low - slack <= most and least <= high + slack, seen)


def _audit_miss(design: Design, stated: Figures, fresh: Figures) -> None:
    rule, question, calibration = design.retest_rule, design.question, stated["calibration"]
    assert rule
    if rule.negatives is not None:
        worst = worst_miss(design.rows, question.assay, rule.negatives)
        require(within_miss(worst, question.allowed_miss), f"a case is missed with probability {worst:.4g}")
        require(not calibration, "a threshold's evidence is given, but the rule has no threshold")
        return
    require(calibration, "nothing shows that the threshold keeps the miss")
    kept = question.allowed_miss and calibration["interval"][1] <= question.allowed_miss
    require(kept, "by their own estimate, the pools may miss more cases than allowed")
    seen = f"in new batches a share of {fresh['miss_rate'] or 0:.4f} of the cases is missed"
    require(_fresh_range(fresh, "miss_rate")[0] <= question.allowed_miss, seen)
    _audit_estimate(calibration["interval"], calibration["trials"], fresh, "miss_rate", "the threshold")


def audit_screening(design: Design, measure: Measure) -> None:
    """An estimate has no proof: it can only be contradicted."""
    stated = design.quality
    assert stated
    reason = impossible(stated, len(design.instance.people))
    require(not reason, reason)
    require(stated["expected_errors"] == design.expected_errors, "the two figures for the expected errors differ")
    fresh = measure(design, TRIALS)
    _audit_miss(design, stated, fresh)
    require(stated["comparisons"].keys() == fresh["comparisons"].keys(), "the methods compared are not the usual ones")
    pairs = {"the design": (stated, fresh)}
    pairs |= {in_words(name): (figures, fresh["comparisons"][name]) for name, figures in stated["comparisons"].items()}
    for whose, (said, found) in pairs.items():
        require(said["pools"] == found["pools"], f"{whose} has {found['pools']:,} pools")
        for figure in FIGURES:
            _audit_estimate(said["intervals"][figure], said["trials"], found, figure, whose)
