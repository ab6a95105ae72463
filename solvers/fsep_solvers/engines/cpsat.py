"""The CP-SAT engine: outcomes as integers under one all-different constraint.

Where an outcome fits no integer, errors must be corrected or pools be cover-free, pairs are kept apart
bit by bit, lazily.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from ..problem import ORDERED, Answer, Pools, Problem, hint, to_pools

INTEGER = 40


def _number(bits: list[Any]) -> Any:
    return cp_model.LinearExpr.weighted_sum(bits, [1 << k for k in reversed(range(len(bits)))])


def _keep_apart(model: cp_model.CpModel, problem: Problem, first: list[Any], second: list[Any]) -> None:
    differs = [model.new_bool_var("") for _ in first]
    for d, x, y in zip(differs, first, second):
        if problem.cover_free:
            model.add_bool_and([~x, y]).only_enforce_if(d)
        else:
            model.add_bool_or([~d, x, y])
            model.add_bool_or([~d, ~x, ~y])
    model.add(sum(differs) >= problem.distance)


def attempt(problem: Problem, tests: int, best: Pools, effort: float, seed: int, threads: int = 1) -> Answer:
    """Decide one number of tests within `effort` of CP-SAT's deterministic seconds."""
    model = cp_model.CpModel()
    rows = [[model.new_bool_var("") for _ in range(problem.atoms)] for _ in range(tests)]
    outcomes: list[list[Any]] = []
    for subsets, atoms in problem.parts():
        outcomes.append([])
        for t, row in enumerate(rows):
            inputs = [outcomes[s][t] for s in subsets] + [row[a] for a in atoms]
            bit = inputs[0] if len(inputs) == 1 else model.new_bool_var("")
            if len(inputs) != 1:
                model.add_bool_or([~bit, *inputs])
                model.add_bool_and([~x for x in inputs]).only_enforce_if(~bit)
            outcomes[-1].append(bit)
    if problem.limited:
        for row in rows:
            model.add(sum(row) <= problem.max_pool)
        for column, capacity in zip(zip(*rows), problem.capacity.tolist()):
            model.add(sum(column) <= capacity)
    for lower, upper in pairwise(rows):  # Pools can be listed in any order, so ask for the sorted one.
        model.add(_number(lower[:ORDERED]) <= _number(upper[:ORDERED]))
    if tests <= INTEGER:
        numbers = [model.new_int_var(0, (1 << tests) - 1, "") for _ in outcomes]
        for number, bits in zip(numbers, outcomes):
            model.add(number == _number(bits))
        model.add_all_different(numbers)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = threads
    solver.parameters.random_seed = seed % (1 << 31)
    solver.parameters.linearization_level = 0
    matrix = hint(best, tests, problem.atoms)
    while effort > 0:
        model.clear_hints()
        for row, values in zip(rows, matrix.tolist()):
            for cell, value in zip(row, values):
                model.add_hint(cell, value)
        solver.parameters.max_deterministic_time = effort
        status = solver.solve(model)
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Answer(impossible=status == cp_model.INFEASIBLE)
        matrix = np.array([[solver.value(cell) for cell in row] for row in rows], bool).reshape(matrix.shape)
        pairs = problem.confused(matrix, 2000)
        if not pairs:
            return Answer(to_pools(matrix))
        for s, u in pairs:
            _keep_apart(model, problem, outcomes[s], [row[u] for row in rows] if problem.cover_free else outcomes[u])
        effort -= solver.response_proto.deterministic_time + 0.01  # The solver has no such property before 9.15.
    return Answer()
