"""Does an exact solver finish what local search nearly solved? python benchmarks/repair.py

From each near miss, three methods get the same time: more local search, and CaDiCaL or CP-SAT on the columns around the
last collisions, with all others fixed. An exact method draws a new neighbourhood whenever it fails.
"""

import random
import time
from collections import Counter
from collections.abc import Callable, Iterator
from functools import reduce
from itertools import combinations, count, islice
from operator import or_

import networkx as nx
import numpy as np
from ortools.sat.python import cp_model
from pysat.formula import IDPool
from pysat.solvers import Cadical195

import shapes
from fsep_solvers.engines.local.descent import Style, descend
from fsep_solvers.problem import Array, Problem

SECONDS = 1.0
STARTS = 10
MOST_COLLIDING = 8  # Sets, in a near miss.
CASES = {
    "pairs-16": (shapes.any_of(16, 2), 9),
    "pairs-21": (shapes.any_of(21, 2), 10),
    "runs-100-4": (shapes.patches(nx.path_graph(100), 4), 9),
    "plate-48-3": (shapes.patches(nx.grid_2d_graph(6, 8), 3), 10),
}


def outcome(columns: Array, members: list[int] | tuple[int, ...]) -> int:
    return reduce(or_, columns[list(members)].tolist(), 0)


def colliding(problem: Problem, columns: Array) -> list[tuple[int, ...]]:
    counts = Counter(outcome(columns, members) for members in problem.sets)
    return [members for members in problem.sets if counts[outcome(columns, members)] > 1]


def search(problem: Problem, tests: int, columns: Array, rng: random.Random, effort: int = 10**7) -> bool:
    allowed = np.full(problem.atoms, (1 << tests) - 1)
    return descend(problem, tests, columns, allowed, Style(6, 16, 7), effort, rng.getrandbits(60))


def neighbourhood(problem: Problem, columns: Array, rng: random.Random) -> tuple[list[tuple[int, list[int]]], set[int]]:
    """The sets that can change, each as its fixed bits and its free atoms; and the outcomes of all others."""
    free = {rng.choice(members) for members in colliding(problem, columns) if members}
    near = [a for members in problem.sets if free.intersection(members) for a in members]
    free.update(rng.choices(near, k=rng.choice([0, 2, 5, 10])))
    changing = [
        (outcome(columns, [a for a in members if a not in free]), sorted(free.intersection(members)))
        for members in problem.sets
        if free.intersection(members)
    ]
    return changing, {outcome(columns, members) for members in problem.sets if free.isdisjoint(members)}


def by_cadical(problem: Problem, tests: int, columns: Array, rng: random.Random) -> bool:
    changing, taken = neighbourhood(problem, columns, rng)
    ids = IDPool()
    with Cadical195() as solver:
        for s, (fixed, atoms) in enumerate(changing):
            bits = [ids.id((s, t)) for t in range(tests)]
            for t, bit in enumerate(bits):
                cells = [ids.id(("cell", a, t)) for a in atoms]
                solver.append_formula([[bit]] if fixed >> t & 1 else [[-bit, *cells], *([-x, bit] for x in cells)])
            for word in (word for word in taken if word & fixed == fixed):
                solver.add_clause([-bit if word >> t & 1 else bit for t, bit in enumerate(bits)])
        for s, u in combinations(range(len(changing)), 2):
            differs = [ids.id((s, u, t)) for t in range(tests)]
            for t, d in enumerate(differs):
                x, y = ids.id((s, t)), ids.id((u, t))
                solver.append_formula([[-d, x, y], [-d, -x, -y]])
            solver.add_clause(differs)
        solver.conf_budget(2000)
        return bool(solver.solve_limited())


def by_cpsat(problem: Problem, tests: int, columns: Array, rng: random.Random) -> bool:
    changing, taken = neighbourhood(problem, columns, rng)
    model = cp_model.CpModel()
    cells = {(a, t): model.new_bool_var("") for a in range(problem.atoms) for t in range(tests)}
    outcomes = []
    for fixed, atoms in changing:
        bits = [model.new_bool_var("") for _ in range(tests)]
        for t, bit in enumerate(bits):
            model.add_max_equality(bit, [fixed >> t & 1, *(cells[a, t] for a in atoms)])
        words = [word for word in range(1 << tests) if word & fixed == fixed and word not in taken]
        if not words:
            return False
        outcomes.append(model.new_int_var_from_domain(cp_model.Domain.from_values(words), ""))
        model.add(outcomes[-1] == sum(bit * (1 << t) for t, bit in enumerate(bits)))
    model.add_all_different(outcomes)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = SECONDS
    return solver.solve(model) == cp_model.OPTIMAL


def near_misses(problem: Problem, tests: int) -> Iterator[Array]:
    for seed in range(300):
        rng = random.Random(seed)
        columns = np.array([rng.getrandbits(tests) & rng.getrandbits(tests) for _ in range(problem.atoms)])
        for slices in count(1):
            if search(problem, tests, columns, rng, 10**6) or slices > 100:
                break
            if len(colliding(problem, columns)) <= MOST_COLLIDING:
                yield columns
                break


def solves(method: Callable[..., bool], problem: Problem, tests: int, start: Array) -> bool:
    rng = random.Random(0)
    columns = start.copy()
    end = time.process_time() + SECONDS
    while time.process_time() < end:
        if method(problem, tests, columns, rng):
            return True
    return False


def main() -> None:
    print("| Family | Tests | Near misses | Local search | CaDiCaL | CP-SAT |\n" + "|---" * 6 + "|")
    for name, (sets, tests) in CASES.items():
        content = shapes.disguised(sets, random.Random(0))
        problem = Problem.of(len(content["people"]), sorted(content["sets"], key=len))
        starts = list(islice(near_misses(problem, tests), STARTS))
        solved = [sum(solves(m, problem, tests, start) for start in starts) for m in (search, by_cadical, by_cpsat)]
        print("| " + " | ".join(map(str, [name, tests, len(starts), *solved])) + " |", flush=True)


if __name__ == "__main__":
    main()
