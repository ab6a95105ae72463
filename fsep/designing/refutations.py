"""The engines' refutations: proved in the checker's own encoding, and written as certificates."""

from __future__ import annotations

from fsep_solvers.engines.claims import Claim, Cube, Logic
from fsep_solvers.search.state import Refutation

from ..checker import cnf, refutation
from ..model.design import Bound
from ..model.phrases import counted
from ..model.problem import Problem


def _statement(claim: Claim) -> cnf.Statement:
    return cnf.Statement(claim.tests, claim.sets, claim.symmetries, claim.capacity, claim.distance, claim.max_pool)


def _encode(claim: Claim) -> tuple[list[list[int]], list[int]]:
    formula = cnf.formula(_statement(claim))
    return formula.clauses, formula.branches


def _accepts(claim: Claim, cube: Cube, proof: bytes) -> bool:
    return not refutation.replay(_statement(claim), cube, proof)


LOGIC = Logic(_encode, _accepts)


def refuted_bound(problem: Problem, atoms: list[list[int]], proved: Refutation) -> Bound:
    claim, plain = proved.claim, problem.instance.plain
    columns = [atoms[a] for a in claim.atoms]
    part = None if claim.whole else [plain(sorted(i for c in s for i in columns[c])) for s in claim.sets]
    which = "" if claim.whole else f" even {len(claim.sets)} of"
    return Bound(
        problem=problem,
        lower_bound=claim.tests + 1,
        certificate={
            "rule": "drat",
            "encoding": refutation.ENCODING,
            "tests": claim.tests,
            "columns": plain(people[0] for people in columns),
            "sets": part,
            "symmetries": [list(image) for image in claim.symmetries],
            "cubes": [list(cube) for cube in proved.done],
        },
        proofs=list(proved.done.values()),
        reason=f"no {counted(claim.tests, 'test')} can tell{which} the candidate sets apart "
        f"(DRAT refutation in {counted(len(proved.done), 'cube')})",
    )
