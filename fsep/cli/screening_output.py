"""The commands' answers for a screening design, as a person reads them."""

from __future__ import annotations

from typing import Any

from ..decoding.diagnosis import Diagnosis
from ..kinds import kind_of
from ..kinds.screening_figures import METHODS, estimate, table_lines
from ..model.design import Design
from ..model.people import Label
from ..model.phrases import aligned, counted, headcount, listing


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
    lines = [found.note] if found.note else []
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


def simulation(design: Design, quality: dict[str, Any]) -> str:
    lines = [f"{counted(design.tests, 'pool')} for {headcount(len(design.people))}, then retests."]
    if quality["prevalence"] != design.question.prevalence:
        lines.append(
            f"The true prevalence is {quality['prevalence']:g}; every method assumes {design.question.prevalence:g}."
        )
    return "\n".join([*lines, *table_lines(quality)])


def curve(data: dict[str, Any]) -> str:
    rivals = ("dorfman", "square_array")
    rows = [["prevalence", "pools", "fsep", *(METHODS[name] for name in rivals), "entropy floor"]]
    for point in data["points"]:
        methods = [point, *(point["comparisons"].get(name) for name in rivals)]
        tests = [estimate(figures, "tests_per_person", 1, 3) if figures else "-" for figures in methods]
        rows.append([f"{point['prevalence']:g}", str(point["pools"]), *tests, f"{point['entropy_floor']:.3f}"])
    heading = "Tests a person, retests included (estimates, with 95% intervals):"
    return "\n".join([heading, *aligned(rows), data["note"], "The square array can miss more cases than the others."])
