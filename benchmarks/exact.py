"""The CPU seconds that each back end of the exact model takes to decide, beside CaDiCaL on the checker's formula.

A back end runs alone, with no prover beside it, and its budget doubles as it does in a search.
"""

import time
from itertools import count

import networkx as nx
from pysat.solvers import Cadical195

import fsep
import shapes
from fsep.checker.cnf import Formula
from fsep.checker.refutation import statement
from fsep.designing.atoms import constraints_on
from fsep.designing.refutations import certificate_of
from fsep.model.problem import Problem
from fsep.model.question import Question
from fsep_solvers import problem as engines
from fsep_solvers.engines.exact import cpsat, solving  # noqa: F401  OR-Tools is loaded before anything is timed.
from fsep_solvers.engines.exact.claims import whole_claim
from fsep_solvers.search.proving import Sat

CASES = [
    ("pairs-9", shapes.any_of(9, 2), {}, 6),
    ("pairs-11", shapes.any_of(11, 2), {}, 7),
    ("upto2-10", shapes.any_of(10, 0, 1, 2), {}, 7),
    ("plate-16-3", shapes.patches(nx.grid_2d_graph(4, 4), 3), {}, 7),
    ("pairs-9 `--max-pool 2`", shapes.any_of(9, 2), {"max_pool": 2}, 7),
    ("upto2-9 `--cover-free`", shapes.any_of(9, 0, 1, 2), {"cover_free": True}, 8),
    ("path-16 `--cover-free`", shapes.patches(nx.path_graph(16), 2), {"cover_free": True}, 7),
    ("upto3-8", shapes.any_of(8, 0, 1, 2, 3), {}, 7),
    ("cycle-11 `--cover-free`", shapes.patches(nx.cycle_graph(11), 2), {"cover_free": True}, 6),
    ("pairs-12", shapes.any_of(12, 2), {}, 8),
    ("runs-64-2", shapes.patches(nx.path_graph(64), 2), {}, 8),
]


def by_checker(problem: Problem, packed: engines.Problem, tests: int) -> bool:
    certificate = certificate_of(problem, problem.family.atoms, whole_claim(packed, tests))
    with Cadical195(bootstrap_with=Formula(statement(problem, certificate)).clauses) as solver:
        return solver.solve()


def by_backend(backend: str, packed: engines.Problem, tests: int) -> bool:
    answers = (solving.attempt(backend, packed, tests, [], Sat.seconds * 2**turn, turn) for turn in count())
    return not next(answer for answer in answers if answer != engines.Answer()).impossible


def main() -> None:
    print("| Family | Tests | Enough | Checker's formula | `sat` | `cpsat` |\n" + "|---" * 6 + "|")
    for name, sets, options, tests in CASES:
        problem = Problem(fsep.load_instance({"sets": [list(map(str, s)) for s in sets]}), Question(**options))
        family, question = problem.family, problem.question
        constraints = constraints_on(family.atoms, question)
        packed = engines.Problem.of(len(family.atoms), family.atom_sets, 1, constraints, question.cover_free)
        verdicts, seconds = set(), []
        for decide, first in ((by_checker, problem), (by_backend, "sat"), (by_backend, "cpsat")):
            began = time.process_time()
            verdicts.add(decide(first, packed, tests))
            seconds.append(f"{time.process_time() - began:.2f}")
        (enough,) = verdicts
        print("| " + " | ".join([name, str(tests), "yes" if enough else "no", *seconds]) + " |", flush=True)


if __name__ == "__main__":
    main()
