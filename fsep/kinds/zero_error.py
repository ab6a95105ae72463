"""Pools that tell all candidate sets apart. Every other kind overrides what it does differently."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from ..checker import require
from ..checker.standards import STANDARDS
from ..decoding.blocks import BlockDecoder
from ..decoding.clearing import CoverFreeDecoder, NodeDecoder
from ..decoding.decoder import Decoder
from ..decoding.diagnosis import Diagnosis, diagnose
from ..decoding.lookup import LookupDecoder
from ..decoding.parts import PartsDecoder
from ..decoding.simulation import measure
from ..designing.bounds import short_bound
from ..designing.bounds.counting import paper_bound
from ..designing.effort import SHORT, Effort
from ..model.design import Bound, Design
from ..model.people import Group
from ..model.phrases import counted, headcount
from ..model.problem import Problem
from ..model.results import Results
from .brittleness import quick_brittleness_lines

if TYPE_CHECKING:
    from fsep_solvers.workers.jobs import Executor

LARGE_GROUP = 10
CHECKING_SECONDS = 300  # What so long a sample cannot show is not checked.


def unless_wrong(design: Design) -> str:
    """The one way in which someone who is cleared can be infected."""
    wrong = f"more than {counted(design.question.errors, 'pool')}" if design.question.errors else "a negative pool"
    return f"unless {wrong} is wrong"


class ZeroError:
    seconds = SHORT  # The default time limit.
    resumable = True  # Whether a search keeps a checkpoint.
    names_cases = True  # Whether decoding says who is infected.
    decodes_in_page = True  # Whether the report can say who is not cleared, and that is the list to act on.

    def design(self, problem: Problem, effort: Effort, executor: Executor) -> Design:
        from ..designing.zero_error import zero_error_design

        return zero_error_design(problem, effort, executor)

    def bound(self, problem: Problem, effort: Effort) -> Bound:
        from ..designing.zero_error import zero_error_bound

        with effort.executor() as executor:
            return zero_error_bound(problem, effort, executor)

    def adopt(self, problem: Problem, pools: list[Group], effort: Effort) -> Design:
        """A design of these pools, with a short certificate. Raise `Rejected` if they do not meet the question."""
        finding = STANDARDS[problem.question.kind].examine(problem, pools)
        require(finding.separates, finding.reason)
        return Design.above(short_bound(problem), rows=pools, expected_errors=problem.sampling_errors)

    def refuse(self, effort: Effort) -> None:
        """Raise `InputError` if this kind's search would have to ignore part of the effort."""

    def shows_outbreak_size(self, problem: Problem) -> bool:
        """Whether the summary gives the mean outbreak: it helps to judge how a contact file was read."""
        return problem.instance.kind == "edges" and bool(problem.instance.notes)

    def decoder(self, design: Design, bulk: bool = False) -> Decoder:
        question = design.question
        if design.problem.family:
            return LookupDecoder(design, bulk)
        if design.instance.kind == "edges":
            return BlockDecoder(design, bulk)
        # Only cover-free pools are verified for parts of groups with a wrong pool.
        if question.errors:
            return CoverFreeDecoder(design, bulk)
        return PartsDecoder(design, bulk) if question.introductions == 1 else NodeDecoder(design, bulk)

    def diagnose(self, design: Design, results: Results) -> Diagnosis:
        """Whom the results point to. One that weighs the retests too says who is `negative`."""
        return diagnose(self.decoder(design), results)

    def negative_lines(self, design: Design, found: Diagnosis) -> list[str]:
        """What it rests on, that those in `found.negative` need no further test."""
        return [f"Whatever the infection was, no case is called negative, {unless_wrong(design)}."]

    def measure_afresh(self, design: Design, trials: int, seed: int) -> Any:
        """What the checker holds the stated figures against."""
        return measure(self.decoder(design, bulk=True), trials, seed, CHECKING_SECONDS)

    def headline(self, design: Design) -> str:
        return f"{counted(design.tests, 'test')} for {headcount(len(design.instance.people))}: {self.standing(design)}."

    def unchecked_headline(self, design: Design) -> str:
        """For a file whose pools pass, but whose bound or figures are only its own word."""
        return f"{counted(design.tests, 'test')} for {headcount(len(design.instance.people))}: feasible."

    def verdict_lines(self, design: Design) -> list[str]:
        brittleness = quick_brittleness_lines(design, partial(self.decoder, design, bulk=True))
        return [*self.guarantee(design), *self.advice(design), *brittleness]

    def model_lines(self, bound: Bound) -> list[str]:
        """What the guarantee rests on."""
        instance, question = bound.instance, bound.question
        lines = []
        if instance.kind == "sets" and instance.sets[0] and not question.cover_free:
            lines.append('"Nobody infected" is not among the candidate sets, so the design may not tell it apart.')
        elif instance.kind != "sets" and question.introductions == 1:
            whom = "can infect any part of their group" if instance.kind == "spread" else "infects their whole cluster"
            lines.append(f"The model has one patient zero, who {whom}; two can be misdiagnosed.")
        if not question.errors:
            lines.append("Every pool's result is taken to be right; one wrong result can name the wrong people.")
        return lines

    def standing(self, design: Design) -> str:
        """How good the design is, to end its headline."""
        gap = design.tests - design.lower_bound
        if design.status == "optimal":
            return "optimal"
        if not design.lower_bound:
            return "feasible, with no useful lower bound"
        if gap:
            return f"feasible, at most {gap:,} more than the minimum"
        return "feasible, and optimal if the estimate holds"

    def other_bounds(self, bound: Bound) -> list[str]:
        paper = paper_bound(bound.problem)
        return [] if paper is None else [f"The paper's Theorem 3 gives at least {paper}."]

    def guarantee(self, design: Design) -> list[str]:
        """What the pools were shown to do."""
        family = design.problem.family
        what = f"all {len(family.sets):,} candidate sets" if family else "all outbreaks, by their structure"
        return [f"Verified: the pools tell apart {what}."]

    def advice(self, design: Design) -> list[str]:
        if design.instance.kind == "spread":
            certain, reach = design.instance.spread.widest
            if len(reach) - len(certain) < LARGE_GROUP:
                return []
            return [
                f"Large groups are costly: any part of a group of {len(reach):,} can be the outbreak, so that group "
                "alone needs a test for each member. To use fewer and still miss no case, leave out --spread, use "
                "--cover-free, and test those not cleared alone."
            ]
        if design.instance.kind != "edges":
            return []
        largest = max(map(len, design.instance.graph.components))
        if not 2 * largest > len(design.instance.people) > 3:
            return []
        return [
            f"Pooling cannot help much without errors: any connected part of a group of {largest:,} can be the "
            "outbreak, so each of them needs a test. To use fewer, accept a stated risk with --risk or --tests."
        ]
