"""One step of cube-and-conquer (Heule, Kullmann, Wieringa and Biere, HVC 2011).

A formula that is too hard to refute whole is cut into cases, called cubes, which are refuted one by one. Here a cube is
solved within a budget: it is refuted, satisfied, or cut into smaller ones.
"""

from __future__ import annotations

import gzip
from collections import deque
from collections.abc import Callable
from functools import lru_cache

import pysolvers
from pysat.solvers import Cadical195, Glucose4

from .claims import Claim, Cube, Replay, Verdict
from .model import Model

Clauses = list[list[int]]

model_of = lru_cache(maxsize=1)(Model)  # A worker gets many cubes of one claim.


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


def halve(cannot_halve: Callable[..., bool], sets: list[tuple[int, ...]], tests: int) -> bool:
    """The checker's halving rule, as a job."""
    return cannot_halve(sets, tests)


def conquer(replay: Replay | None, claim: Claim, cube: Cube, conflicts: int, pieces: int) -> Verdict:
    """Solve a cube within a budget. A proof is returned only once it has been replayed."""
    model = model_of(claim)
    clauses = model.formula.clauses
    with Cadical195(bootstrap_with=clauses + [[x] for x in cube], with_proof=True) as solver:
        solver.conf_budget(conflicts)
        verdict = solver.solve_limited()
        # PySAT closes the proof's file but not its C buffer, which at exit would go to whatever has that descriptor.
        pysolvers.flushpr(solver.prfp)
        if verdict:
            return Verdict(pools=model.design(set(solver.get_model())))
        if verdict is None:
            return Verdict(pieces=cut(clauses, model.branches(), cube, pieces) if pieces > 1 else ())
        lines = solver.get_proof()
    if "0" not in lines[-1:]:
        lines.append("0")
    proof = gzip.compress("\n".join([*lines, ""]).encode(), 4, mtime=0)
    if replay and (reason := replay(cube, proof)):
        raise RuntimeError(f"the checker rejected the solver's proof: {reason}")
    return Verdict(proof=proof)
