"""The retest round of a design that has no retest rule: whoever the pools do not clear is tested alone."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from ..model.design import Design
from ..model.phrases import listing
from .diagnosis import Diagnosis

UNTESTED = "Everyone in it needs a test of their own."
ALL_TESTED = "Everyone in it is negative alone, so the pool or one of those tests is wrong: consider repeating them."


def _suspects(design: Design, pooled: Diagnosis) -> set[int]:
    return set(design.instance.group([*pooled.not_cleared, *pooled.retest, *pooled.infected], "the diagnosis"))


def _calls(design: Design, cases: set[int], waiting: set[int], explained: bool, note: str) -> Diagnosis:
    labels = design.instance.labels
    not_cleared = cases | waiting
    negative = labels(i for i in range(len(design.instance.people)) if i not in not_cleared)
    return Diagnosis(
        infected=labels(sorted(cases)),
        explained=explained,
        retest=labels(sorted(waiting)),
        note=note,
        not_cleared=labels(sorted(not_cleared)),
        negative=negative,
    )


def before_own_tests(design: Design, pooled: Diagnosis) -> Diagnosis:
    """Nobody is positive yet, and all who may be are still to test."""
    return _calls(design, set(), _suspects(design, pooled), pooled.explained, pooled.note)


def after_own_tests(
    design: Design, pooled: Diagnosis, positive: Iterable[int], own_tests: Mapping[int, bool | None]
) -> Diagnosis:
    """Everyone's call. It leans on no model of the infection, only on the tests."""
    if not own_tests:
        return before_own_tests(design, pooled)
    tested = {i for i, result in own_tests.items() if result is not None}
    cases = {i for i in tested if own_tests[i]}
    waiting = _suspects(design, pooled).union(own_tests) - tested

    # More contradictions than the design corrects mean that a negative pool may hide a case.
    lit = set(positive)
    possible = cases | waiting
    stray = [t for t in sorted(lit) if possible.isdisjoint(design.rows[t - 1])]
    wrongly_cleared = cases.difference(design.instance.group(pooled.not_cleared, "the diagnosis"))
    notes = []
    if len(stray) > design.question.errors:
        untested = {i for t in stray for i in design.rows[t - 1]} - tested
        waiting |= untested
        advice = UNTESTED if untested else ALL_TESTED
        notes.append(f"Some result is wrong: no case explains the positive pool {listing(stray)}. {advice}")
    if wrongly_cleared:
        missed = [row for t, row in enumerate(design.rows, 1) if t not in lit and not wrongly_cleared.isdisjoint(row)]
        untested = {i for row in missed for i in row} - tested
        waiting |= untested
        names = listing(design.instance.labels(sorted(wrongly_cleared)))
        notes.append(f"Some result is wrong: {names} tested positive alone, but not in a pool.")
        if untested:
            notes.append("Everyone in such a pool needs a test of their own.")
    return _calls(design, cases, waiting, not notes, " ".join(notes))
