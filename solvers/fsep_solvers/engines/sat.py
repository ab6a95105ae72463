"""The SAT engine: CaDiCaL on OR-closure and uniqueness, the latter added lazily for large families."""

import random
from itertools import pairwise

import numpy as np
from pysat.card import CardEnc, EncType
from pysat.formula import IDPool
from pysat.solvers import Cadical195

from ..problem import ORDERED, Answer, Pools, Problem, hint, to_pools

EAGER = 100_000  # Pairs times tests: below this, every pair is stated from the start.


class _Model:
    def __init__(self, problem: Problem, tests: int, solver: Cadical195) -> None:
        self.problem = problem
        self.solver = solver
        self.cells = np.arange(1, tests * problem.atoms + 1).reshape(tests, problem.atoms)
        self.ids = IDPool(start_from=self.cells.size + 1)
        rows = self.cells.tolist()
        self.outcomes: list[list[int]] = []
        for subsets, atoms in problem.parts():
            sources = [[self.outcomes[s][t] for s in subsets] + [row[a] for a in atoms] for t, row in enumerate(rows)]
            self.outcomes.append([self.either(inputs) for inputs in sources])
        for row in rows:
            self.at_most(row, problem.max_pool)
        for column, capacity in zip(self.cells.T.tolist(), problem.capacity.tolist()):
            self.at_most(column, capacity)
        for lower, upper in pairwise(rows):
            tied: list[int] = []  # Pools can be listed in any order, so ask for the sorted one.
            for x, y in zip(lower[:ORDERED], upper):
                still = self.ids.id()
                solver.append_formula([[*tied, -x, y], [*tied, -x, still], [*tied, y, still]])
                tied = [-still]

    def either(self, inputs: list[int]) -> int:
        if len(inputs) == 1:
            return inputs[0]
        output: int = self.ids.id()
        self.solver.append_formula([[-output, *inputs], *([-x, output] for x in inputs)])
        return output

    def at_most(self, literals: list[int], bound: int) -> None:
        if bound < len(literals):
            self.solver.append_formula(CardEnc.atmost(literals, bound, vpool=self.ids, encoding=EncType.seqcounter))

    def tell_apart(self, s: int, u: int) -> None:
        differs = [self.ids.id() for _ in self.outcomes[s]]
        if self.problem.cover_free:
            for d, x, y in zip(differs, self.outcomes[s], self.cells[:, u].tolist()):
                self.solver.append_formula([[-d, -x], [-d, y]])
        else:
            for d, x, y in zip(differs, self.outcomes[s], self.outcomes[u]):
                self.solver.append_formula([[-d, x, y], [-d, -x, -y]])
        self.solver.add_clause(differs)
        if self.problem.distance > 1:
            self.at_most([-d for d in differs], len(differs) - self.problem.distance)


def attempt(problem: Problem, tests: int, best: Pools, effort: int, seed: int) -> Answer:
    """Decide one number of tests within `effort` conflicts."""
    if tests < problem.distance:
        return Answer(impossible=True) if len(problem) > 1 or problem.cover_free else Answer([])
    with Cadical195() as solver:
        solver.configure({"seed": random.Random(seed).randrange(1 << 30)})
        model = _Model(problem, tests, solver)
        matrix = hint(best, tests, problem.atoms)
        solver.set_phases(np.where(matrix, model.cells, -model.cells).ravel().tolist())
        others = problem.atoms if problem.cover_free else len(problem) / 2
        pairs = problem.pairs() if len(problem) * others * tests <= EAGER else []
        while effort > solver.accum_stats()["conflicts"]:
            for pair in pairs:
                model.tell_apart(*pair)
            solver.conf_budget(effort - solver.accum_stats()["conflicts"])
            verdict = solver.solve_limited()
            if not verdict:
                return Answer(impossible=verdict is False)
            matrix = np.isin(model.cells, solver.get_model()[: model.cells.size])
            pairs = problem.confused(matrix, 2000)
            if not pairs:
                return Answer(to_pools(matrix))
            effort -= 10 + len(problem) // 20  # A round costs time even when it meets no conflict.
    return Answer()
