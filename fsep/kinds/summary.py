"""Designs and bounds in words, for the terminal and the report."""

from __future__ import annotations

from ..checker.audit import Verdict
from ..model.design import COMPILING, LARGE_OUTBREAKS, TIME_LIMIT, Bound, Design
from ..model.instance import Instance
from ..model.phrases import counted, headcount, listing
from . import kind_of

POOLS_SHOWN = 40
STOPS = {
    TIME_LIMIT: "Time ran out before the search was done; a longer --time-limit may do better.",
    COMPILING: "Time ran out, part of it on compiling the search kernels; a longer --time-limit may do better.",
    LARGE_OUTBREAKS: (
        "Pooling gains little here: outbreaks are too large or too varied for few pools to name them at this risk."
    ),
}


def shape(instance: Instance) -> str:
    if instance.kind == "sets":
        return counted(len(instance.sets), "candidate set")
    if instance.kind == "edges":
        return f"a graph of {counted(len(instance.edges), 'edge')}"
    if instance.kind == "spread":
        return f"spread within {counted(sum(len(each.clusters) for each in instance.groupings), 'group')}"
    return f"{counted(len(instance.formations), 'formation')}, {'a tree' if instance.is_tree else 'not a tree'}"


def stop_lines(bound: Bound) -> list[str]:
    return [STOPS[bound.stopped]] if bound.stopped else []


def bound_lines(bound: Bound) -> list[str]:
    lines = []
    if bound.lower_bound:
        lines.append(f"At least {counted(bound.lower_bound, 'test')}: {bound.reason}.")
    if bound.unconfirmed_bound:
        lines.append(
            f"Unconfirmed: a solver says that {bound.unconfirmed_bound} are needed, but there is no certificate."
        )
    return lines + kind_of(bound.question).other_bounds(bound) + stop_lines(bound)


def assumptions(bound: Bound) -> list[str]:
    instance = bound.instance
    return [
        f"Instance: {instance.name}, {shape(instance)}.",
        *instance.notes,
        f"Asked for: {bound.problem.describe()}.",
        *kind_of(bound.question).model_lines(bound),
    ]


def check_lines(found: Verdict, bound: Bound) -> list[str]:
    if not found.valid:
        return [f"Not valid: {found.reason}.", f"The claim was: {found.claim}"]
    lines = ["Valid, and optimal." if found.optimal else "Valid.", found.claim]
    if found.lower_bound > 0:
        lines.append(f"The bound rests on the {bound.certificate['rule']} rule.")
    return lines


def _pool_lines(design: Design) -> list[str]:
    if not design.rows:
        return []
    largest = max(map(len, design.rows))
    lines = [f"Samples from {headcount(len(design.sampled_group))}; the largest pool holds {largest:,}."]
    for t, row in enumerate(design.rows[:POOLS_SHOWN], 1):
        lines.append(f"Pool {t}: {listing(design.instance.labels(row), 20)}")
    if design.tests > POOLS_SHOWN:
        lines.append(f"... and {counted(design.tests - POOLS_SHOWN, 'more pool')}.")
    return lines


def summarize(bound: Bound) -> str:
    if not isinstance(bound, Design):
        return "\n".join([*(bound_lines(bound) or ["No test is needed."]), "", *assumptions(bound)])
    kind = kind_of(bound.question)
    lines = [kind.headline(bound), *bound_lines(bound), *kind.verdict_lines(bound), "", *assumptions(bound)]
    return "\n".join([*lines, "", *_pool_lines(bound)]).rstrip()
