"""What each kind of design must meet, and which rules can bound it."""

from __future__ import annotations

from math import isclose

from ..model.design import Bound, Design
from . import require
from .figures import Measure, audit_figures
from .matrix import broken_limit, examine


class Separation:
    """The pools tell all candidate sets apart."""

    def rules(self, bound: Bound) -> tuple[str, ...]:
        return "count", "chain", "windows", "load", "drat"

    def flaw(self, design: Design) -> str:
        """What is wrong with the pools themselves, if anything."""
        return examine(design.problem, design.rows).reason

    def audit_figures(self, design: Design, measure: Measure) -> None:
        stated, errors = design.expected_errors, design.problem.sampling_errors
        if errors is None:
            require(stated is None, "expected errors are stated, but the instance has no probabilities")
        else:
            same = stated is not None and isclose(stated, errors, abs_tol=1e-9)
            require(same, f"the expected errors are {errors:.6g}")


class Measured(Separation):
    """The pools have the rates that the design states. If it states none, they separate."""

    def flaw(self, design: Design) -> str:
        return broken_limit(design.problem, design.rows) if design.quality else super().flaw(design)

    def audit_figures(self, design: Design, measure: Measure) -> None:
        if design.quality:
            audit_figures(design, measure)
        else:
            super().audit_figures(design, measure)


class Risk(Measured):
    def rules(self, bound: Bound) -> tuple[str, ...]:
        # A bound on telling all sets apart says nothing of a design that may confuse some.
        return ("mass",)


class Budget(Measured):
    def rules(self, bound: Bound) -> tuple[str, ...]:
        separates = isinstance(bound, Design) and not bound.quality
        return super().rules(bound) if separates else ()

    def flaw(self, design: Design) -> str:
        if design.tests > (design.question.tests or 0):
            return "there are more pools than --tests allows"
        return super().flaw(design)


STANDARDS = {"zero-error": Separation(), "level": Separation(), "risk": Risk(), "budget": Budget()}


def standard_of(bound: Bound) -> Separation:
    return STANDARDS[bound.question.kind]
