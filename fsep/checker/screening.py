"""What a screening design states, against what its procedure does on new batches."""

from __future__ import annotations

from collections.abc import Sequence

from ..model.design import Design
from ..model.people import Group
from ..model.problem import Problem
from ..model.quality import FEWEST_TRIALS, RATES, Z95, in_words, inconsistent, wilson
from ..model.retesting import FIGURES, Figures, by_method, impossible, too_many_splits, within_miss, worst_miss
from . import require
from .figures import Measure, audit_estimate, audit_promise, require_resolved, same_interval, trials_for
from .limits import broken_limit
from .tails import Sample, apart

OUTBREAKS = 2000  # The fewest in the new batches.
OF_EVERYONE = ("tests_per_person", "expected_errors")  # Shares of all the people, in which every batch counts in full.


def flaw_in_screening(problem: Problem, pools: Sequence[Group]) -> str:
    question = problem.question
    if question.tests and len(pools) != question.tests:
        return f"there are {len(pools):,} pools, and --tests asks for {question.tests:,}"
    largest = max(map(len, pools), default=0)
    if question.assay.table and largest > question.assay.table[-1][0]:
        return f"a pool holds {largest:,} samples, more than any size that --sensitivity lists"
    return broken_limit(problem, pools) or too_many_splits(pools, problem.instance)


def _as_share(figures: Figures, figure: str, people: int) -> list[float]:
    """A figure and the ends of its interval, as shares: the retests and the errors are out of the people."""
    offset = figures["pools"] / people if figure == "tests_per_person" else 0
    scale = people if figure == "expected_errors" else 1
    return [(value - offset) / scale for value in (figures[figure], *figures["intervals"][figure])]


def _sample(figures: Figures, figure: str, people: int) -> Sample:
    """Wilson's interval is turned back into its number of trials, by the end that is nearer to a half."""
    if figures[figure] is None:
        return Sample(0, figures["trials"], 0)
    share, low, high = _as_share(figures, figure, people)
    end = high if share < 0.5 else low
    trials = Z95**2 * end * (1 - end) / max((end - share) ** 2, 1e-30)
    return Sample(min(max(share, 0), 1), figures["trials"], round(trials))


def _require_own_interval(figures: Figures, figure: str, people: int, whose: str) -> None:
    """Its interval must be Wilson's for the figure, on a number of trials that its batches can be worth."""
    sample = _sample(figures, figure, people)
    least = sample.batches - 1 if figure in RATES or figure in OF_EVERYONE else 1
    most = sample.batches if figure in RATES else sample.batches * people
    share, *ends = _as_share(figures, figure, people)
    own = least <= sample.trials <= most and same_interval(ends, wilson(share, int(sample.trials)))
    require(own, f"the interval of the {in_words(figure)} of {whose} is not that of its figure and its batches")


def _none_seen(batches: int, fresh: Sample, people: int, seen: str) -> bool:
    """Whether so many batches can have had nothing to count. One that has something is worth `people` at most."""
    with_something = Sample(fresh.trials / people / fresh.batches, fresh.batches, fresh.batches)
    require(not apart(Sample(0, batches, batches), with_something), seen)
    return fresh.trials * batches / fresh.batches < FEWEST_TRIALS


def _borne_out(stated: Figures, fresh: Figures, figure: str, people: int, whose: str) -> bool:
    """Whether the new batches are enough to bear out one figure. Raise `Rejected` if they contradict it."""
    fresh = fresh.get("with_a_case", {}).get(figure, fresh)
    seen = f"in new batches the {in_words(figure)} of {whose} is {fresh[figure] or 0:.4g}"
    if stated[figure] is None:
        nothing_seen = stated["intervals"][figure] == [0, 1] and figure not in RATES
        require(nothing_seen, f"the {in_words(figure)} of {whose} is missing")
        return _none_seen(stated["trials"], _sample(fresh, figure, people), people, seen)
    if not fresh["pools"] and figure in ("tests_per_person", "miss_rate"):  # Everyone is tested alone.
        require(same_interval(stated["intervals"][figure], fresh["intervals"][figure]), seen)
        return True
    resolved = audit_estimate(_sample(stated, figure, people), _sample(fresh, figure, people), seen)
    _require_own_interval(stated, figure, people, whose)
    return resolved


def _audit_rule(design: Design, calibration: Figures | None) -> None:
    """What needs no new batches."""
    rule, question = design.retest_rule, design.question
    assert rule
    if rule.negatives is not None:
        worst = worst_miss(design.rows, question.assay, rule.negatives)
        require(within_miss(worst, question.allowed_miss), f"a case is missed with probability {worst:.4g}")
        require(not calibration, "a threshold's evidence is given, but the rule has no threshold")
        return
    require(calibration, "nothing shows that the threshold keeps the miss")
    kept = calibration and question.allowed_miss and calibration["interval"][1] <= question.allowed_miss
    require(kept, "by their own estimate, the pools may miss more cases than allowed")


def audit_screening(design: Design, measure: Measure) -> None:
    """An estimate has no proof: it is set against new batches."""
    stated, people, allowed = design.quality, len(design.instance.people), design.question.allowed_miss
    assert stated
    reason = impossible(stated, people)
    require(not reason, reason)
    require(stated["expected_errors"] == design.expected_errors, "the two figures for the expected errors differ")
    _audit_rule(design, calibration := stated["calibration"])

    fresh = measure(design, max(OUTBREAKS, trials_for(allowed)) if calibration else OUTBREAKS)
    require(stated["comparisons"].keys() == fresh["comparisons"].keys(), "the methods compared are not the usual ones")
    unresolved = []
    missed = _sample(fresh.get("with_a_case", {}).get("miss_rate", fresh), "miss_rate", people)
    if calibration and not audit_promise(missed, allowed, "the share of cases missed"):
        unresolved.append("the allowed miss")
    for whose, said in by_method(stated).items():
        found = by_method(fresh)[whose]
        require(said["pools"] == found["pools"], f"{whose} has {found['pools']:,} pools")
        require(said["trials"] == stated["trials"], f"{whose} was not measured on the design's batches")
        for figure in FIGURES:
            if not _borne_out(said, found, figure, people, whose):
                unresolved.append(f"the {in_words(figure)} of {whose}")
        reason = inconsistent(said, people)
        require(not reason, f"for {whose}, {reason}")
    if calibration:
        said = calibration | {"intervals": {"miss_rate": calibration["interval"]}}
        if not _borne_out(said, fresh, "miss_rate", people, "the threshold"):
            unresolved.append("the miss that set the threshold")
    require_resolved(unresolved)
