"""Zero-error designs: from a question to the engines, and from their answer to a verified design."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from fsep_solvers.engines.claims import Claim, Cube, Logic
from fsep_solvers.problem import Pools, Problem
from fsep_solvers.search.loop import Search
from fsep_solvers.search.state import Refutation, State
from fsep_solvers.workers.jobs import Executor

from .bounds import short_bound
from .checker import cnf, refutation
from .checker.matrix import examine
from .effort import Effort, log
from .files.checkpoint import Checkpoint
from .model.family import Family, family_of
from .model.instance import Group, Instance
from .model.question import Question
from .result import Bound, Design, digest
from .unpooled import by_structure, require_feasible
from .words import counted


def _statement(claim: Claim) -> cnf.Statement:
    return cnf.Statement(claim.tests, claim.sets, claim.symmetries, claim.capacity, claim.distance, claim.max_pool)


def _encode(claim: Claim) -> tuple[list[list[int]], list[int]]:
    formula = cnf.formula(_statement(claim))
    return formula.clauses, formula.branches


def _accepts(claim: Claim, cube: Cube, proof: bytes) -> bool:
    return not refutation.replay(_statement(claim), cube, proof)


LOGIC = Logic(_encode, _accepts)


def problem_of(sets: Sequence[Group], atoms: list[list[int]], question: Question) -> Problem:
    """An atom can join as many pools as its people have aliquots between them."""
    splits = question.max_splits
    capacity = [splits * len(people) for people in atoms] if splits else None
    return Problem.of(len(atoms), sets, question.distance, question.max_pool, capacity)


def rows_of(pools: Pools, atoms: list[list[int]], question: Question) -> list[Group]:
    """Pools of people: an atom's first person supplies its pools, then the next once that sample runs out."""
    if not question.max_splits:
        return [tuple(sorted(atoms[a][0] for a in pool)) for pool in pools]
    used, rows = [0] * len(atoms), []
    for pool in pools:
        rows.append(tuple(sorted(atoms[a][used[a] // question.max_splits] for a in pool)))
        for a in pool:
            used[a] += 1
    return rows


def _refuted(instance: Instance, family: Family, proved: Refutation) -> dict[str, Any]:
    claim, people = proved.claim, [family.atoms[a] for a in proved.claim.atoms]
    part = None if claim.whole else [instance.plain(sorted(i for c in s for i in people[c])) for s in claim.sets]
    which = "" if claim.whole else f" even {len(claim.sets)} of"
    return {
        "certificate": {
            "rule": "drat",
            "encoding": refutation.ENCODING,
            "tests": claim.tests,
            "columns": instance.plain(group[0] for group in people),
            "sets": part,
            "symmetries": [list(image) for image in claim.symmetries],
            "cubes": [list(cube) for cube in proved.done],
        },
        "proofs": list(proved.done.values()),
        "reason": f"no {counted(claim.tests, 'test')} can tell{which} the candidate sets apart "
        f"(DRAT refutation in {counted(len(proved.done), 'cube')})",
    }


def _progress(state: State, proofs_only: bool) -> str:
    line = f"at least {state.lower} tests" if proofs_only else f"best {len(state.pools)} tests, at least {state.lower}"
    if proving := state.proving:
        line += (
            f"; refuting {proving.claim.tests}: {counted(len(proving.done), 'cube')} done, {len(proving.left):,} left"
        )
    return line


def _passes(instance: Instance, question: Question, family: Family, pools: Pools) -> bool:
    return bool(examine(instance, question, rows_of(pools, family.atoms, question)).separates)


def _search(
    instance: Instance, question: Question, effort: Effort, executor: Executor, goal: int | None, proofs_only: bool
) -> tuple[dict[str, Any], list[Group], str]:
    """The fields of the bound, the pools, and the engine that found them."""
    began, family = time.monotonic(), family_of(instance, question)
    if family is None:
        short = short_bound(instance, question)
        found = {"lower_bound": short.tests, "certificate": short.certificate, "reason": short.reason}
        return found, [] if proofs_only else by_structure(instance, question), "structure"

    require_feasible(instance, question, family)
    problem = problem_of(sorted(family.atom_sets, key=len), family.atoms, question)
    pools = problem.one_by_one() if len(problem) > 1 else []
    short = short_bound(instance, question, len(pools))
    state, checkpoint = State(pools, short.tests), None
    if effort.checkpoint:
        checkpoint = Checkpoint(effort.checkpoint, digest([instance.to_dict(), question.to_dict()]))
        if checkpoint.load(state, partial(_passes, instance, question, family)):
            log.warning("resuming from %s: %s", effort.checkpoint, _progress(state, proofs_only))

    def watch(state: State) -> None:
        if checkpoint:
            checkpoint.keep(state)
        effort.report(_progress(state, proofs_only))

    # Verifying and saving a large design takes about as long as preparing it did.
    deadline = effort.deadline - max(0.0, time.monotonic() - began - 1)
    engine = "bound" if proofs_only else effort.engine
    Search(problem, state, LOGIC, executor, deadline, engine, effort.seed, goal, watch, log.warning).run()
    found = {"lower_bound": state.lower, "certificate": short.certificate, "reason": short.reason}
    found |= _refuted(instance, family, state.proved) if state.proved else {}
    found |= {
        "interrupted": state.interrupted,
        "unconfirmed_bound": state.claimed if state.claimed > state.lower else None,
    }
    return found, rows_of(state.pools, family.atoms, question), state.engine


def exact_bound(instance: Instance, question: Question, effort: Effort, executor: Executor) -> Bound:
    return Bound(instance=instance, question=question, **_search(instance, question, effort, executor, None, True)[0])


def exact_design(
    instance: Instance, question: Question, effort: Effort, executor: Executor, goal: int | None = None
) -> Design:
    """The fewest tests found in time. With a `goal`, stop once it is known whether so many suffice."""
    found, rows, engine = _search(instance, question, effort, executor, goal, False)
    finding = examine(instance, question, rows)
    if not finding.separates or found["lower_bound"] > len(rows):
        raise AssertionError(f"the design from {engine} failed verification: {finding.reason or 'it beats the bound'}")
    family = family_of(instance, question)
    errors = None if instance.kind == "sets" else family.sampling.expected_errors if family and family.sampling else 0.0
    return Design(instance=instance, question=question, rows=rows, expected_errors=errors, engine=engine, **found)


def pinned(instance: Instance, question: Question) -> Question:
    """The question with its sampled people written in, so that the design file does not rest on a tie."""
    family = family_of(instance, question)
    if family is None or family.sampling is None:
        return question
    return replace(question, sample=tuple(instance.plain(sorted(family.sampling.chosen))))
