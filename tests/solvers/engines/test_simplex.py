import subprocess
import sys

import numpy as np

from fsep_solvers.engines.simplex import shadow_prices

GLOP = """
import sys, numpy as np
from ortools.linear_solver.pywraplp import Solver
for seed in range(30):
    data = np.random.default_rng(seed).integers(1, 9, (7, 11)).tolist()
    solver = Solver.CreateSolver("GLOP")
    x = [solver.NumVar(0, solver.infinity(), "") for _ in range(10)]
    for *row, limit in data[1:]:
        solver.Add(sum(a * v for a, v in zip(row, x)) <= limit)
    solver.Maximize(sum(a * v for a, v in zip(data[0], x)))
    solver.Solve()
    print(solver.Objective().Value())
"""


def test_the_prices_are_feasible_and_worth_what_glop_finds():
    values = subprocess.check_output([sys.executable, "-c", GLOP]).split()
    assert len(values) == 30
    for seed, value in enumerate(values):
        data = np.random.default_rng(seed).integers(1, 9, (7, 11)).astype(float)
        gains, matrix, limits = data[0, :-1], data[1:, :-1], data[1:, -1]
        prices = shadow_prices(gains, matrix, limits)
        assert (prices @ matrix >= gains - 1e-7).all() and abs(prices @ limits - float(value)) < 1e-7
