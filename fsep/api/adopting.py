"""Making a design of another tool's pools."""

from __future__ import annotations

import os
from copy import copy
from pathlib import Path
from typing import Any

from ..checker import Rejected
from ..checker.limits import broken_limit
from ..designing.effort import Effort
from ..files.matrices.pools import read_pools
from ..kinds import kind_of
from ..model import design as plain
from ..model.errors import InputError, LimitsError, log
from ..model.phrases import counted
from ..model.problem import Problem
from .results import Design


def _clearing_only(problem: Problem) -> Problem:
    aims = {"level": None, "sample": None, "risk": None, "tests": None, "cover_free": False, "assume_infected": False}
    return problem.asking(**aims, clearing_only=True)


def adopt(problem: Problem, effort: Effort, matrix: Any, rows: str | None, encoding: str | None = None) -> Design:
    """The pools keep their order and their people. If they do not meet the question, they only clear people."""
    if effort.engine != "auto" or effort.scheduler or effort.checkpoint:
        raise InputError("--matrix takes the place of a search: leave out --engine, --scheduler and --checkpoint")
    name = Path(matrix).name if isinstance(matrix, str | os.PathLike) else "the matrix"
    notes = [f"The pools are adopted from {name}."]
    pools, _ = read_pools(matrix, problem, rows, encoding, notes)
    if not any(pools):
        raise InputError(f"{name}: no pool holds anyone")
    problem = problem.with_sample(pools)
    budget = problem.question.tests or len(pools)
    if len(pools) > budget:
        raise LimitsError(f"{name} has {counted(len(pools), 'pool')}, past --tests {budget}")
    if reason := broken_limit(problem, pools):
        raise LimitsError(f"{name}: {reason}")

    try:
        found = kind_of(problem.question).adopt(problem, pools, effort)
    except Rejected as flaw:
        notes.append(f"They do not pass: {flaw}.")
        log.warning("%s does not pass: %s. It is adopted to say who is not cleared, and nothing more", name, flaw)
        found = plain.Design(problem=_clearing_only(problem), rows=pools, expected_errors=None)
    # The notes go on a copy, since the caller may use the instance again.
    found.problem.instance = copy(problem.instance)
    found.instance.notes = problem.instance.notes + notes
    found.engine = "adopted"
    return Design(**vars(found))
