"""The paper's scheme at every sampling formation: the best sampling, its errors and its fewest tests."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import islice, product
from typing import NamedTuple

from fsep_solvers.workers.jobs import Executor, Inline, JobFailed, spread

from .bounds import counting_bound
from .effort import Effort, log
from .exact import exact_design
from .model.family import Family
from .model.instance import Group, Instance, ordered
from .model.question import Question
from .model.sampling import formations_of, outbreaks, sampling
from .unpooled import require_feasible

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
    formations, chances = formations_of(instance), outbreaks(instance)
    work = len(formations or ()) * sum(map(len, chances or ()))
    return bool(work) and (instance.kind == "formations" or work <= MOST_WORK)


def solve(sets: Sets, question: Question, effort: Effort, seconds: float, goal: int | None) -> tuple[Sets, Solved]:
    """One family, start to finish, inside one worker."""
    instance = Instance(list(range(1 + max(max(s, default=0) for s in sets))), "sets", list(sets))
    design = exact_design(instance, question, Effort(seconds, effort.seed, engine=effort.engine), Inline(), goal)
    return sets, Solved(design.rows, design.lower_bound)


class Levels:
    """The levels with fewer expected errors than `below`. Levels with the same family share one search."""

    def __init__(self, instance: Instance, question: Question, effort: Effort, below: float = math.inf) -> None:
        self.effort, self.question = effort, replace(question, assume_infected=False)
        self.levels: list[tuple[int, float, dict[Sets, list[int]]]] = []
        self.solved: dict[Sets, Solved] = {}
        chances = outbreaks(instance) or {}
        atom_of = {i: a for a, people in enumerate(Family(ordered(chances)).atoms) for i in people}
        for level in range(1, len(formations_of(instance) or ()) + 1) if listable(instance) else ():
            if below < math.inf and not effort.left:
                break
            found = sampling(instance, replace(question, level=level))
            if found.expected_errors >= below:
                continue
            # On a tree the tests do not depend on who is sampled (Theorem 2); nor do they within an atom.
            ties = [sorted({atom_of.get(i): i for i in reversed(best)}.values()) for best in found.best]
            options: dict[Sets, list[int]] = {}
            for chosen in islice(product(*ties), 1 if instance.is_tree else MOST_TIES):
                rank = {i: k for k, i in enumerate(sorted(chosen))}
                sets = [tuple(rank[i] for i in infected if i in rank) for infected in chances]
                options.setdefault(tuple(ordered(sets + [()] * (not question.assume_infected))), sorted(chosen))
            self.levels.append((level, found.expected_errors, options))
            for family, chosen_people in options.items():
                if family not in self.solved:
                    require_feasible(instance, question, Family([tuple(chosen_people[k] for k in s) for s in family]))
                    self.solved[family] = self._unsearched(family, len(chosen_people))

    def _unsearched(self, sets: Sets, people: int) -> Solved:
        repeats = min(self.question.distance, self.question.max_splits or self.question.distance)
        lower = counting_bound(len(sets), self.question.errors)
        return Solved([(k,) for k in range(people) for _ in range(repeats)], lower)

    def _open(self, goal: int | None) -> list[Sets]:
        """The families that could still give some level fewer tests, smallest first."""
        families: dict[Sets, None] = {}
        for _, _, options in self.levels:
            best = min(len(self.solved[sets].rows) for sets in options)
            ceiling = best if goal is None else (goal + 1) * (best > goal)
            families |= {sets: None for sets in options if self.solved[sets].lower_bound < ceiling}
        return sorted(families, key=len)

    def solve(self, executor: Executor, goal: int | None = None) -> list[Level]:
        """Give each open family a second, then four times as long, and so on."""
        seconds, plain = 1.0, Effort(seed=self.effort.seed, engine=self.effort.engine)
        try:
            while (families := self._open(goal)) and self.effort.left:
                jobs = ((sets, self.question, plain, min(seconds, 0.8 * self.effort.left), goal) for sets in families)
                for k, (sets, found) in enumerate(spread(executor, "fsep.levels:solve", jobs, self.effort.deadline), 1):
                    known = self.solved[sets]
                    self.solved[sets] = Solved(
                        min(known.rows, found.rows, key=len), max(known.lower_bound, found.lower_bound)
                    )
                    self.effort.report(f"{k:,} of {len(families):,} different families searched")
                if self.effort.engine == "greedy":
                    break
                seconds *= 4
        except JobFailed as error:
            log.warning("%s; the levels solved so far are kept", error)
        except KeyboardInterrupt:
            log.warning("interrupted; the levels solved so far are kept")
        points = []
        for level, errors, options in self.levels:
            sets = min(options, key=lambda sets: len(self.solved[sets].rows))
            rows = [tuple(options[sets][k] for k in row) for row in self.solved[sets].rows]
            lower = min(self.solved[other].lower_bound for other in options)
            points.append(Level(level, len(rows), lower, errors, options[sets], rows))
        return points
