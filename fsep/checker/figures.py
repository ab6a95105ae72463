"""The rates that a design states, against those that its decoder really gives."""

from __future__ import annotations

from collections.abc import Callable
from math import isclose

from ..model.design import Design
from ..model.quality import Tally, wilson
from . import require

# Decodes all outbreaks where they can be listed, and else so many new ones.
Measure = Callable[[Design, int], Tally]
TRIALS = 10_000


def audit_figures(design: Design, measure: Measure) -> None:
    """Recompute exact figures. An estimate has no proof; it is rejected only if new outbreaks contradict it."""
    stated = design.quality or {}
    risk = design.question.risk
    found = measure(design, TRIALS)
    require(stated["expected_errors"] == design.expected_errors, "the two figures for the expected errors differ")
    if not found.sampled and stated["method"] == "exact":
        for name in ("exact_rate", "expected_errors"):
            value = found.mean(name)
            require(isclose(stated[name], value, abs_tol=1e-9), f"the {name.replace('_', ' ')} is {value:.6g}")
        require(not risk or found.mean("exact_rate") >= 1 - risk - 1e-12, "the pools do not meet the risk")
        return
    require(stated["method"] == "sampled", "the figures are called exact, but the outbreaks cannot be listed")
    claimed = max(stated["intervals"]["exact_rate"][0], 1 - (risk or 1))
    contradicted = wilson(found.mean("exact_rate"), TRIALS, z=5)[1] < claimed
    require(not contradicted, f"in 10,000 new outbreaks the exact rate is only {found.mean('exact_rate'):.4f}")
