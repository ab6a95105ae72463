"""The paper's scheme at every sampling formation: the best sampling, its errors and its fewest tests."""

from __future__ import annotations

import math
import time
from dataclasses import replace
from itertools import islice, product
from typing import NamedTuple

from fsep_solvers.workers.jobs import Executor, Inline
from fsep_solvers.workers.runner import Runner

from ..model.errors import log
from ..model.family import Family
from ..model.instance import Instance
from ..model.people import Group, ordered
from ..model.problem import Problem
from ..model.question import Question
from ..model.sampling import sampling
from .bounds.counting import counting_bound
from .effort import GRACE, Effort
from .feasibility import require_feasible
from .zero_error import zero_error_design

MOST_WORK = 20_000_000  # Formations times the members of all outbreaks.
MOST_TIES = 32  # Equally good samplings tried at one level.

Sets = tuple[Group, ...]  # A level's family, over the ranks of its sampled people.


class Solved(NamedTuple):
    rows: list[Group]
    lower_bound: int


class Level(NamedTuple):
    level: int
    tests: int
    lower_bound: int
    expected_errors: float
    sampled: list[int]
    rows: list[Group]


def listable(instance: Instance) -> bool:
    work = len(instance.levels or ()) * sum(map(len, instance.outbreaks or ()))
    return bool(work) and (instance.kind == "formations" or work <= MOST_WORK)


def solve(sets: Sets, question: Question, effort: Effort, seconds: float, goal: int | None) -> tuple[Sets, Solved]:
    """One family, start to finish, inside one worker."""
    instance = Instance(list(range(1 + max(max(s, default=0) for s in sets))), "sets", list(sets))
    effort = Effort(seconds, effort.seed, engine=effort.engine)
    design = zero_error_design(Problem(instance, question), effort, Inline(), goal)
    return sets, Solved(design.rows, design.lower_bound)


class Levels:
    """The levels with fewer expected errors than `below`. Levels with the same family share one search."""

    def __init__(self, problem: Problem, effort: Effort, below: float = math.inf) -> None:
        instance = problem.instance
        self.problem = problem
        self.effort = effort
        self.question = replace(problem.question, assume_infected=False)  # The families list their own empty set.
        self.levels: list[tuple[int, float, dict[Sets, list[int]]]] = []
        self.left_out = 0  # The finest levels, for which there was no time.
        self.timed_out = self.interrupted = False
        self.solved: dict[Sets, Solved] = {}
        self.searched: set[Sets] = set()
        self.outbreaks = instance.outbreaks or {}
        self.atom_of = {i: a for a, people in enumerate(Family(ordered(self.outbreaks)).atoms) for i in people}
        count = len(instance.levels or ()) if listable(instance) else 0
        for level in range(1, count + 1):
            if level > 1 and time.monotonic() > effort.deadline + GRACE / 2:
                self.left_out = count - level + 1
                break
            found = sampling(instance, replace(problem.question, level=level))
            if found.expected_errors < below:
                self.levels.append((level, found.expected_errors, self._families(found.best)))

    def _families(self, best: list[list[int]]) -> dict[Sets, list[int]]:
        """The different families that equally good samplings give, each with its sampled people."""
        # On a tree the tests do not depend on who is sampled (Theorem 2); nor do they within an atom.
        ties = [sorted({self.atom_of.get(i): i for i in reversed(people)}.values()) for people in best]
        families: dict[Sets, list[int]] = {}
        for chosen in islice(product(*ties), 1 if self.problem.instance.is_tree else MOST_TIES):
            rank = {i: k for k, i in enumerate(sorted(chosen))}
            sets = [tuple(rank[i] for i in infected if i in rank) for infected in self.outbreaks]
            if not self.problem.question.assume_infected:
                sets.append(())
            families.setdefault(tuple(ordered(sets)), sorted(chosen))
        for family, people in families.items():
            if family not in self.solved:
                require_feasible(self.problem, Family([tuple(people[k] for k in s) for s in family]))
                self.solved[family] = self._unsearched(family, len(people))
        return families

    def _unsearched(self, sets: Sets, people: int) -> Solved:
        repeats = min(self.question.distance, self.question.max_splits or self.question.distance)
        lower = counting_bound(len(sets), self.question.errors)
        return Solved([(k,) for k in range(people) for _ in range(repeats)], lower)

    def _open(self, goal: int | None) -> list[Sets]:
        """The families that could still give some level fewer tests, smallest first."""
        families: dict[Sets, None] = {}
        for _, _, options in self.levels:
            best = min(len(self.solved[sets].rows) for sets in options)
            if goal is not None and best <= goal:
                continue
            ceiling = best if goal is None else goal + 1
            families |= {sets: None for sets in options if self.solved[sets].lower_bound < ceiling}
        return sorted(families, key=len)

    def _keep(self, sets: Sets, found: Solved) -> None:
        known = self.solved[sets]
        self.solved[sets] = Solved(min(known.rows, found.rows, key=len), max(known.lower_bound, found.lower_bound))
        self.searched.add(sets)

    def _solve_quickly(self, goal: int | None) -> None:
        """For a moment, give the families that no search has reached something better than a test each."""
        stop = time.monotonic() + GRACE
        for sets in self._open(goal):
            if sets not in self.searched and time.monotonic() < stop:
                self._keep(*solve(sets, self.question, self.effort, 0, None))

    def solve(self, executor: Executor, goal: int | None = None) -> list[Level]:
        """Give each open family a second, then four times as long, and so on."""
        seconds = 1.0
        plain = Effort(seed=self.effort.seed, engine=self.effort.engine)
        with Runner(executor, log.warning) as runner:
            while (families := self._open(goal)) and self.effort.left and not (runner.interrupted or runner.failure):
                jobs = ((sets, self.question, plain, min(seconds, 0.8 * self.effort.left), goal) for sets in families)
                for k, (_, (sets, found)) in enumerate(runner.each(solve, jobs, self.effort.deadline), 1):
                    self._keep(sets, found)
                    self.effort.report(f"{k:,} of {len(families):,} different families searched")
                if self.effort.engine == "greedy":
                    break
                seconds *= 4
        self.interrupted = runner.interrupted
        if runner.interrupted:
            log.warning("interrupted; the levels solved so far are kept")
        self.timed_out = bool(self.left_out or (self._open(goal) and not self.effort.left))
        self._solve_quickly(goal)
        points = []
        for level, errors, options in self.levels:
            sets = min(options, key=lambda sets: len(self.solved[sets].rows))
            rows = [tuple(options[sets][k] for k in row) for row in self.solved[sets].rows]
            lower = min(self.solved[other].lower_bound for other in options)
            points.append(Level(level, len(rows), lower, errors, options[sets], rows))
        return points
