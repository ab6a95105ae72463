"""The engines' refutations: proved in the checker's own encoding, and written as certificates."""

from __future__ import annotations

from fsep_solvers.engines.claims import Claim, Cube, Logic
from fsep_solvers.search.state import Refutation

from ..checker import cnf, halving, refutation
from ..model.design import Bound
from ..model.phrases import counted
from ..model.problem import Problem


def _statement(claim: Claim) -> cnf.Statement:
    separating = cnf.SEPARATING_BY_COLUMNS if claim.by_columns else cnf.SEPARATING
    encoding = cnf.COVER_FREE if claim.cover_free else separating
    limits = claim.capacity, claim.distance, claim.max_pool
    return cnf.Statement(claim.tests, claim.sets, claim.symmetries, *limits, encoding)


def _encode(claim: Claim) -> tuple[list[list[int]], list[int]]:
    formula = cnf.formula(_statement(claim))
    return formula.clauses, formula.branches


def _accepts(claim: Claim, cube: Cube, proof: bytes) -> bool:
    return not refutation.replay(_statement(claim), cube, proof)


LOGIC = Logic(_encode, _accepts, halving.cannot_halve)


def halving_bound(problem: Problem, tests: int) -> Bound:
    reason = (
        f"no {counted(tests - 1, 'pool')} split the candidate sets evenly enough, as trying all shows (halving rule)"
    )
    return Bound(problem=problem, lower_bound=tests, certificate={"rule": "halving"}, reason=reason)


def refuted_bound(problem: Problem, atoms: list[list[int]], proved: Refutation) -> Bound:
    claim, plain = proved.claim, problem.instance.plain
    columns = [atoms[a] for a in claim.atoms]
    part = None
    if claim.cover_free or not claim.whole:
        part = [plain(sorted(i for c in s for i in columns[c])) for s in claim.sets]
    which = "" if claim.whole else f" even {len(claim.sets)} of"
    aim = f"tell{which} the candidate sets apart"
    if claim.cover_free:
        aim = "be cover-free" if claim.whole else f"be cover-free even for {len(claim.sets)} of the candidate sets"
    cubes = counted(len(proved.done), "cube")
    return Bound(
        problem=problem,
        lower_bound=claim.tests + 1,
        certificate={
            "rule": "drat",
            "encoding": _statement(claim).encoding,
            "tests": claim.tests,
            "columns": plain(people[0] for people in columns),
            "sets": part,
            "symmetries": [list(image) for image in claim.symmetries],
            "cubes": [list(cube) for cube in proved.done],
        },
        proofs=list(proved.done.values()),
        reason=f"no {counted(claim.tests, 'test')} can {aim} (DRAT refutation in {cubes})",
    )
