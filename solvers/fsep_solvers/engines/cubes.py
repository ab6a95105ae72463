"""One step of cube-and-conquer: refute a cube, satisfy it, or cut it into smaller ones."""

from __future__ import annotations

import gzip
from collections import deque

import pysolvers
from pysat.solvers import Cadical195, Glucose4

from ..problem import Problem
from .claims import Claim, Cube, Logic, Verdict

Clauses = list[list[int]]


def cut(clauses: Clauses, variables: list[int], cube: Cube, pieces: int) -> tuple[Cube, ...]:
    """Cubes that cover `cube`, cut on the first variables that unit propagation leaves open."""
    with Glucose4(bootstrap_with=clauses) as solver:
        # Beside each cube, the literals that follow from it: they guide the cuts and prove nothing.
        queue = deque([(cube, list(cube))])
        closed: list[Cube] = []
        while queue and len(queue) + len(closed) < pieces:
            piece, known = queue.popleft()
            for variable in variables:
                if variable in known or -variable in known:
                    continue
                viable = [x for x in (variable, -variable) if solver.propagate([*known, x])[0]]
                if len(viable) == 2:
                    queue.extend(((*piece, x), [*known, x]) for x in viable)
                    break
                known += viable
            else:
                closed.append(piece)
    return (*closed, *(piece for piece, _ in queue))


def halve(logic: Logic, problem: Problem, tests: int) -> bool:
    return logic.cannot_halve(problem.sets, tests)


def conquer(logic: Logic, claim: Claim, cube: Cube, conflicts: int, pieces: int) -> Verdict:
    """Solve a cube within a budget. A proof is returned only once it has been replayed."""
    clauses, variables = logic.encode(claim)
    with Cadical195(bootstrap_with=clauses + [[x] for x in cube], with_proof=True) as solver:
        solver.conf_budget(conflicts)
        verdict = solver.solve_limited()
        # PySAT closes the proof's file but not its C buffer, which at exit would go to whatever has that descriptor.
        pysolvers.flushpr(solver.prfp)
        if verdict:
            true = set(solver.get_model())
            rows = range(1, claim.tests + 1)
            pools = [sorted(a for c, a in enumerate(claim.atoms) if c * claim.tests + t in true) for t in rows]
            return Verdict(pools=[pool for pool in pools if pool])
        if verdict is None:
            return Verdict(pieces=cut(clauses, variables, cube, pieces) if pieces > 1 else ())
        lines = solver.get_proof()
    if "0" not in lines[-1:]:
        lines.append("0")
    proof = gzip.compress("\n".join([*lines, ""]).encode(), 4, mtime=0)
    if not logic.accepts(claim, cube, proof):
        raise RuntimeError("the checker rejected the solver's proof")
    return Verdict(proof=proof)
