"""Every short rule by its name, and the lemma rule, which builds on any of the others."""

from __future__ import annotations

from collections.abc import Callable

from ..model.instance import Instance
from ..model.people import Group
from ..model.problem import Problem
from ..model.question import Question
from . import antichains, codes, halving, require, rules, weights
from .rules import Certificate
from .shapes import require_shape

LEMMAS = ("count", "chain", "windows", "load", "weights", "delsarte")  # The rules that bound any separating pools.


def inside(problem: Problem, base: Group) -> Problem:
    """To tell apart just the candidate sets within `base`, under the same limits."""
    question = problem.question
    holds = set(base).issuperset
    instance = Instance(problem.instance.people, "sets", sets=list(filter(holds, rules.listed(problem).sets)))
    limits = Question(errors=question.errors, max_pool=question.max_pool, max_splits=question.max_splits)
    return Problem(instance, limits)


def _lemma(problem: Problem, certificate: Certificate, tests: int) -> bool:
    lemma = certificate["lemma"]
    require_shape(lemma)
    require(lemma["rule"] in LEMMAS, f"the {lemma['rule']} rule cannot be a lemma")
    base, steps = rules.climb(problem, certificate)
    left = tests - problem.question.distance * steps
    return left < 0 or refutes(inside(problem, base), lemma, left)


RULES: dict[str, Callable[[Problem, Certificate, int], bool]] = {
    "count": rules.count,
    "chain": rules.chain,
    "windows": rules.windows,
    "load": rules.load,
    "mass": rules.mass,
    "weights": weights.weights,
    "delsarte": codes.delsarte,
    "halving": halving.halving,
    "lemma": _lemma,
    "sperner": antichains.sperner,
    "layers": antichains.layers,
}


def refutes(problem: Problem, certificate: Certificate, tests: int) -> bool:
    """Whether the certificate's rule shows that so many tests are too few."""
    return RULES[certificate["rule"]](problem, certificate, tests)
