"""A diagnosis, as a person reads it."""

from __future__ import annotations

from ..api.using import PoolResults
from ..calling.reasons import pools_line
from ..decoding.diagnosis import Diagnosis
from ..kinds import kind_of
from ..kinds.zero_error import unless_wrong
from ..model.design import Design
from ..model.people import Label
from ..model.phrases import aligned, headcount, listing


def _with_chances(found: Diagnosis, people: list[Label]) -> list[str]:
    chosen = set(people)
    rows = [[str(label), f"{chance:.1%}"] for label, chance in (found.probabilities or {}).items() if label in chosen]
    return [f"  {line}" for line in aligned([["person", "probability"], *rows])] if rows else []


def _negatives(count: int, people: int) -> str:
    """
    >>> _negatives(0, 3), _negatives(2, 3), _negatives(3, 3)
    ('nobody', 'the other 2 people', 'all 3 people')
    """
    return f"{'all' if count == people else 'the other'} {headcount(count)}" if count else "nobody"


def diagnosis_lines(found: Diagnosis, design: Design, retested: bool) -> list[str]:
    lines = list(found.warnings)
    negative = found.negative or []
    if retested:
        lines += [
            f"Positive: {listing(found.infected, None)}",
            f"Still to test: {listing(found.retest, None)}",
            *_with_chances(found, found.retest),
            f"Negative: {_negatives(len(negative), len(design.people))}.",
        ]
    else:
        lines += [f"Retest alone: {listing(found.retest, None)}", *_with_chances(found, found.retest)]
        if found.retest:
            lines.append("Nobody is positive without a test of their own: give those results with --retests.")
        lines.append(f"No further test: {headcount(len(negative))}.")
    return lines + kind_of(design.question).negative_lines(design, found)


def _not_cleared(found: Diagnosis, design: Design) -> list[str]:
    condition = unless_wrong(design)
    if not found.explained and set(found.retest).difference(found.not_cleared):
        return [f"Not cleared: {listing(found.not_cleared, None)}", "Release nobody who is to be retested, either."]
    if not found.not_cleared:
        return [f"Not cleared: nobody. Whatever the infection was, everyone is clear, {condition}."]
    lines = [f"Not cleared: {listing(found.not_cleared, None)}"]
    advice = "Whatever the infection was, every case is on this list"
    lines.append(f"{advice}, {condition}. To be sure of each, test them alone ({len(found.not_cleared):,} in all).")
    if unsampled := len(design.people) - len(design.sampled_group):
        lines.append(f"The list includes {headcount(unsampled)} who gave no sample.")
    return lines


def diagnosis(found: Diagnosis, results: PoolResults, design: Design, retested: bool) -> str:
    lines = [pools_line(results.positive, results.unknown, design.tests)]
    if design.instance.not_tested:
        lines.append(f"Not tested: {listing(design.instance.not_tested)}.")
    if found.negative is not None:
        return "\n".join([*lines, *diagnosis_lines(found, design, retested)])
    if found.explained:
        lines.append(f"Infected: {listing(found.infected, None, 'nobody for sure' if found.retest else 'nobody')}")
        if found.not_cleared:
            lines.append("That is the answer if the infection follows the model.")
    else:
        lines.append("No diagnosis.")
        if found.infected:
            lines.append(f"Infected in every case: {listing(found.infected, None)}")
    lines += found.warnings
    if found.retest:
        lines.append(f"Retest alone: {listing(found.retest, None)}")
    if found.probabilities and found.likeliest:
        chances = (f"{label} {chance:.2f}" for label, chance in found.probabilities.items() if chance >= 0.005)
        lines += [
            f"Likeliest set: {listing(found.likeliest, None)}",
            f"Probability of infection: {listing(chances, 30)}",
        ]
    return "\n".join([*lines, "", *_not_cleared(found, design)])
