"""Whether any design can meet a lab's limits."""

from __future__ import annotations

from ..checker.distances import collision
from ..model.errors import LimitsError
from ..model.family import Family
from ..model.phrases import counted, listing
from ..model.problem import Problem


def require_feasible(problem: Problem, family: Family) -> None:
    """Each pool in which two sets differ takes an aliquot of someone who is in only one of them.

    So a pool for each aliquot is the best any design can do, and if it fails, all do.
    """
    instance, question = problem.instance, problem.question
    splits = question.max_splits or question.distance
    if splits >= question.distance:
        return
    alone = [(i,) for people in family.atoms for i in people[: question.distance]]
    if clash := collision(family.sets, alone, -(-question.distance // splits)):
        first, second = (listing(instance.labels(members)) for members in clash)
        raise LimitsError(
            f"the limits cannot be met: to correct {counted(question.errors, 'wrong pool')}, {{{first}}} and "
            f"{{{second}}} must differ in {question.distance} pools, but --max-splits {splits} lets them differ in "
            f"{splits * len(set(clash[0]) ^ set(clash[1]))} at most"
        )
