"""The outbreaks that a design is fitted to, and one attempt at fitting it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from fsep_solvers.problem import Array, Pools, Problem

from ..exact import problem_of, rows_of
from ..model.family import Family
from ..model.graph import Graph, graph_of
from ..model.instance import Group, Instance, ordered
from ..model.question import Question
from ..model.sampling import outbreaks
from ..result import Design
from .quality import measure

DRAWS, MEMBERS = 400_000, 1_500_000  # The sample stops at whichever comes first.
STEPS = 8e7  # The kernels' effort in a nominal second.
FITTING, CHOOSING, JUDGING = range(3)  # Separate streams of outbreaks: no design is judged on what shaped it.


@dataclass
class Training:
    instance: Instance
    question: Question
    atoms: list[list[int]]
    problem: Problem
    mass: Array
    draws: int  # 0 when the masses are exact.
    seed: int

    @classmethod
    def of(cls, instance: Instance, question: Question, seed: int) -> Training:
        draws, weights = 0, dict[Group, float]()
        if chances := outbreaks(instance):
            family = Family(ordered(chances))
            atoms, weights = family.atoms, dict(zip(family.atom_sets, map(chances.__getitem__, family.sets)))
        else:
            from .draws import node_outbreaks

            graph, rng = graph_of(instance), np.random.default_rng([seed, FITTING])
            size = sum(map(len, node_outbreaks(graph, 200, rng).elements())) / 200
            atoms, draws = graph.nodes, int(min(DRAWS, max(200, MEMBERS / size)))
            weights = {nodes: count / draws for nodes, count in node_outbreaks(graph, draws, rng).items()}
        sets = sorted(weights, key=len)
        mass = np.array([weights[s] for s in sets])
        return cls(instance, question, atoms, problem_of(sets, atoms, question), mass, draws, seed)

    def large(self) -> int:
        """The atoms in the largest outbreak that the design should still cope with."""
        place = int(np.searchsorted(np.cumsum(self.mass), 1 - (self.question.risk or 0.03)))
        return int(self.problem.sizes[min(place, len(self.mass) - 1)])

    def design(self, rows: list[Group], quality: dict[str, Any], engine: str) -> Design:
        errors = quality.get("expected_errors")
        return Design(
            instance=self.instance,
            question=self.question,
            rows=rows,
            expected_errors=errors,
            quality=quality,
            engine=engine,
        )

    def judge(self, rows: list[Group], trials: int, stream: list[int], seconds: float) -> dict[str, Any]:
        return measure(self.design(rows, {}, ""), trials, [self.seed, *stream], seconds)


def fit(
    training: Training, tests: int, variant: int, seconds: float, left: float, trials: int, start: Pools | None = None
) -> tuple[list[Group], dict[str, Any], str]:
    """Pools, their quality on the outbreaks kept for choosing among them, and the method.

    The work follows the nominal `seconds`, so it repeats; it is cut short only to fit the time `left`.
    """
    from fsep_solvers.engines import anneal, weighing

    problem, question, mass = training.problem, training.question, training.mass
    seed, reserved = training.seed + 7919 * variant + tests, not question.assume_infected
    exact = not training.draws and tests <= weighing.MOST_TESTS
    effort = int(
        min(
            seconds * STEPS / (2 if exact or tests > 20 else 1),
            20_000 * tests * (len(problem.members) + 30 * problem.atoms),
        )
    )
    # A set that was drawn once is probably far rarer than that, so it earns less credit.
    merit = mass * (mass - (0.5 / training.draws if training.draws else 0))
    # The weight at which a large outbreak turns half the pools positive.
    weight = max(1, min(tests // 3, round(0.69 * tests / training.large())))
    even = bool(training.draws) and variant % 2 == 1 and tests > 20
    pools, method = start, "annealing"
    if pools is None:
        weights = np.stack([mass, merit], axis=1)
        pools = anneal.anneal(problem, weights, reserved, tests, weight, even, effort, 0.55 * left, seed)
    if exact:
        sizes, step = np.array([len(people) for people in training.atoms]), weighing.step_cost(problem, tests)
        steps = weighing.choices(problem, tests)
        work = seconds * STEPS * 4
        effort = steps * step if steps * step <= 2 * work else int(min(work, 2000 * tests * problem.atoms * step))
        pools, exhaustive = weighing.weigh(
            problem, weighing.Loss(mass, sizes, bool(question.tests), reserved), tests, pools, effort, seed
        )
        method = "exhaustive search" if exhaustive else method
    rows = rows_of(pools, training.atoms, question)
    return rows, training.judge(rows, trials, [CHOOSING], max(0.3, 0.2 * left)), method


def touch() -> None:
    """Run every kernel that fitting and judging use, on the smallest input."""
    from .draws import node_outbreaks
    from .posterior import GraphPosterior

    pair = Instance([0, 1], "edges", edges=[(0, 1, 0.5)])
    node_outbreaks(Graph(pair), 1, np.random.default_rng(0))
    GraphPosterior(Graph(pair), [(0, 1)], compiled=True)([1])
    fit(Training.of(pair, Question(tests=1), 0), 1, 0, 0.0, 1.0, 1)
