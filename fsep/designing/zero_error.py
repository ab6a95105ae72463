"""Zero-error designs: from a problem to the engines, and from their answer to a verified design."""

from __future__ import annotations

import time
from typing import NamedTuple

from fsep_solvers.problem import Pools
from fsep_solvers.search.loop import Search
from fsep_solvers.search.state import State
from fsep_solvers.workers.jobs import Executor

from ..checker.matrix import examine
from ..model.design import Bound, Design, digest
from ..model.errors import log
from ..model.family import Family
from ..model.people import Group
from ..model.phrases import counted
from ..model.problem import Problem
from .atoms import pack, rows_of
from .bounds import short_bound
from .checkpoint import Checkpoint
from .effort import Effort, out_of_time
from .feasibility import require_feasible
from .refutations import LOGIC, refuted_bound
from .structure import by_structure


class Found(NamedTuple):
    bound: Bound
    rows: list[Group]
    engine: str


def _progress(state: State, engine: str) -> str:
    line = f"at least {state.lower} tests"
    if engine != "bound":
        line = f"best {len(state.pools)} tests, at least {state.lower}"
    if proving := state.proving:
        line += (
            f"; refuting {proving.claim.tests}: {counted(len(proving.done), 'cube')} done, {len(proving.left):,} left"
        )
    return line


def _finishing_time(problem: Problem, family: Family, preparing: float) -> float:
    """Verifying and saving take somewhat longer than preparing did, and longer still where outcomes must lie apart."""
    apart = 3e-6 * len(family.sets) * problem.question.distance if problem.question.errors else 0
    return max(0.0, 1.5 * preparing + apart - 1)


def _search(problem: Problem, effort: Effort, executor: Executor, engine: str, goal: int | None) -> Found:
    began = time.monotonic()
    question, family = problem.question, problem.family
    if family is None:
        if engine not in ("auto", "bound") and goal is None:
            log.warning("this graph is too large to list and is designed by its structure, so --engine is not used")
        rows = [] if engine == "bound" else by_structure(problem)
        return Found(short_bound(problem).of(problem), rows, "structure")

    require_feasible(problem, family)
    packed = pack(sorted(family.atom_sets, key=len), family.atoms, question)
    pools = packed.one_by_one() if len(packed) > 1 else []
    short = short_bound(problem, len(pools))
    state = State(pools, short.tests)

    def separates(pools: Pools) -> bool:
        return bool(examine(problem, rows_of(pools, family.atoms, question)).separates)

    checkpoint = None
    if effort.checkpoint:
        checkpoint = Checkpoint(
            effort.checkpoint, digest([problem.instance.to_dict(), question.to_dict()]), short.tests
        )
        if checkpoint.load(state, separates):
            log.warning("resuming from %s: %s", effort.checkpoint, _progress(state, engine))

    def watch(state: State) -> None:
        if checkpoint:
            checkpoint.keep(state)
        effort.report(_progress(state, engine))

    preparing = time.monotonic() - began
    deadline = effort.deadline - _finishing_time(problem, family, preparing)
    Search(
        packed, state, LOGIC, executor, deadline, engine, effort.seed, goal, watch, log.warning, 2.5 * preparing
    ).run()
    if checkpoint:
        checkpoint.reopen_lost_cubes(state)
    bound = refuted_bound(problem, family.atoms, state.proved) if state.proved else short.of(problem)
    bound.interrupted = state.interrupted
    bound.stopped = out_of_time(executor) if state.timed_out and len(state.pools) > state.lower else None
    bound.unconfirmed_bound = state.claimed if state.claimed > state.lower else None
    return Found(bound, rows_of(state.pools, family.atoms, question), state.engine)


def zero_error_bound(problem: Problem, effort: Effort, executor: Executor) -> Bound:
    return _search(problem, effort, executor, "bound", None).bound


def zero_error_design(problem: Problem, effort: Effort, executor: Executor, goal: int | None = None) -> Design:
    """The fewest tests found in time. With a `goal`, stop once it is known whether so many suffice."""
    bound, rows, engine = _search(problem, effort, executor, effort.engine, goal)
    try:
        finding = examine(problem, rows)
    except KeyboardInterrupt:  # The design is found, and only a second Ctrl-C gives it up.
        bound.interrupted = True
        finding = examine(problem, rows)
    if not finding.separates or bound.lower_bound > len(rows):
        raise AssertionError(f"the design from {engine} failed verification: {finding.reason or 'it beats the bound'}")
    return Design.above(bound, rows=rows, expected_errors=problem.sampling_errors, engine=engine)
