"""What a risk and a budget share: pools that may confuse two outbreaks, with measured rates.

Where pools with no errors do as well, the design is those, and has no `quality`.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from ..checker import Rejected
from ..decoding.bayes import LikeliestDecoder
from ..decoding.decoder import Decoder
from ..decoding.simulation import TRIALS, measure
from ..designing.effort import Effort
from ..model.design import Bound, Design
from ..model.errors import InputError
from ..model.people import Group
from ..model.phrases import counted, headcount
from ..model.problem import Problem
from ..model.quality import FEWEST_TRIALS, is_measured
from .zero_error import ZeroError

SHOWN = {
    "exact_rate": ("Whole infected set named", ".2%"),
    "flagged_rate": ("Flagged for a retest", ".2%"),
    "silent_error_rate": ("Wrong with no flag", ".2%"),
    "expected_errors": ("Expected misclassified people", ".4g"),
}


def quality_lines(quality: dict[str, Any]) -> list[str]:
    if not is_measured(quality):
        return [f"Not measured: fewer than {FEWEST_TRIALS} outbreaks were decoded. `fsep simulate` decodes more."]
    trials = quality["trials"]
    lines = ["Exactly, given an outbreak:"]
    if trials:
        lines = [f"Estimates from {trials:,} fresh outbreaks, with 95% intervals:"]
    for name, (title, form) in SHOWN.items():
        low, high = quality["intervals"][name]
        interval = f" ({low:{form}} to {high:{form}})" if trials else ""
        lines.append(f"  {title}: {quality[name]:{form}}{interval}")
    return lines


class Measured(ZeroError):
    resumable = False
    posterior_decoder = LikeliestDecoder

    def refuse(self, effort: Effort) -> None:
        if effort.engine not in ("auto", "local") or effort.checkpoint:
            raise InputError("--risk and --tests have an engine of their own, and keep no checkpoint")

    def adopt(self, problem: Problem, pools: list[Group], effort: Effort) -> Design:
        with suppress(Rejected):
            return super().adopt(problem, pools, effort)
        design = Design(problem=problem, rows=pools, expected_errors=None)
        decoder = self.posterior_decoder(design, bulk=True)
        design.quality = measure(decoder, TRIALS, [effort.seed], seconds=0.8 * effort.left).quality()
        design.expected_errors = design.quality["expected_errors"]
        return design

    def shows_outbreak_size(self, problem: Problem) -> bool:
        return problem.instance.kind == "edges"

    def decoder(self, design: Design, bulk: bool = False) -> Decoder:
        return self.posterior_decoder(design, bulk) if design.quality else super().decoder(design, bulk)

    def unchecked_headline(self, design: Design) -> str:
        if not design.quality:
            return super().unchecked_headline(design)
        return f"{counted(design.tests, 'test')} for {headcount(len(design.people))}, with the file's own estimates."

    def other_bounds(self, bound: Bound) -> list[str]:
        return []

    def guarantee(self, design: Design) -> list[str]:
        return quality_lines(design.quality) if design.quality else super().guarantee(design)

    def advice(self, design: Design) -> list[str]:
        return []
