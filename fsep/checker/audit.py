"""Check every claim of a design file, trusting only its instance and options."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from math import isclose

from ..errors import FsepError, InputError
from ..model.family import family_of
from ..result import Bound, Design
from ..words import counted, headcount
from . import Rejected, require
from .cnf import Statement
from .matrix import broken_limit, examine
from .refutation import covers, replay, statement
from .rules import Rules

Replay = tuple[Statement, list[int], bytes]


@dataclass(frozen=True)
class Verdict:
    """The outcome of `fsep.check`. `claim` says what was checked, and `reason` why it is not valid."""

    valid: bool
    tests: int | None
    lower_bound: int
    optimal: bool
    claim: str
    reason: str = ""

    def __bool__(self) -> bool:
        return self.valid


def _replay_all(jobs: Iterable[Replay], workers: int | None) -> Iterator[str]:
    """Replay the proofs, holding no more of them at a time than there are workers."""
    if workers == 1:
        yield from (replay(*job) for job in jobs)
        return
    from fsep_solvers.workers.jobs import JobFailed, spread  # Process plumbing only: it holds no engine.
    from fsep_solvers.workers.processes import Local

    with closing(Local(workers)) as executor:
        try:
            yield from spread(executor, "fsep.checker.refutation:replay", jobs)
        except JobFailed as error:
            raise FsepError(f"the proofs could not be replayed: {error}") from None


def _audit_bound(bound: Bound, workers: int | None) -> None:
    certificate, question = bound.certificate, bound.question
    rules, tests = Rules(bound.instance, question), bound.lower_bound - 1
    if tests < 0:
        return
    require(tests < len(bound.instance.people) * question.distance, "the lower bound exceeds testing everyone alone")
    # A bound on telling all sets apart says nothing of a design that may confuse some.
    exact = not question.gambles or (question.tests and isinstance(bound, Design) and bound.flawless)
    require(exact or (question.risk and certificate["rule"] == "mass"), "the certificate answers another question")
    require(certificate["rule"] != "mass" or question.risk, "the mass rule needs a stated risk")
    short = f"the certificate does not prove that {counted(bound.lower_bound, 'test')} are needed"
    if certificate["rule"] != "drat":
        require(rules.refute(certificate, tests), short)
        return
    claim, cubes = statement(rules, certificate), certificate["cubes"]
    require(claim.tests >= tests, short)
    require(covers(cubes), "the cubes do not cover every case: one is missing")
    jobs = ((claim, cube, bound.proof(k)) for k, cube in enumerate(cubes))
    for reason in _replay_all(jobs, workers if len(cubes) > 2 else 1):
        require(not reason, reason)


def _audit_matrix(design: Design, audit_odds: Callable[[Design], None]) -> None:
    instance, question, pools = design.instance, design.question, design.rows
    said = design.stated or {"tests": design.tests, "status": design.status, "sampled": design.sampled}
    require(said["tests"] == len(pools), f"the file says {said['tests']} tests but has {len(pools)} pools")
    require(design.lower_bound <= len(pools), "the lower bound exceeds the design's own tests")
    status = said["status"]
    require(status == design.status, f"the status is {status!r}, but the tests and the bound make it {design.status!r}")
    sampled = set(map(str, said["sampled"]))
    require(sampled == set(map(str, design.sampled)), "the list of sampled people does not match the pools")
    require(len(pools) <= (question.tests or len(pools)), "there are more pools than --tests allows")
    if question.gambles and not design.flawless:
        reason = broken_limit(instance, question, pools)
        require(not reason, reason)
        audit_odds(design)
        return
    finding = examine(instance, question, pools)
    require(finding.separates, f"the pools do not pass: {finding.reason}")
    family = family_of(instance, question)
    errors = family.sampling.expected_errors if family and family.sampling else 0.0
    if instance.kind == "sets":
        require(design.expected_errors is None, "expected errors are stated, but the instance has no probabilities")
    else:
        stated = design.expected_errors
        require(stated is not None and isclose(stated, errors, abs_tol=1e-9), f"the expected errors are {errors:.6g}")


def audit(bound: Bound, workers: int | None, audit_odds: Callable[[Design], None]) -> Verdict:
    instance, design = bound.instance, bound if isinstance(bound, Design) else None
    enough = f"the design's {design.tests} pools serve, and " if design else ""
    claim = (
        f"For the instance {instance.name!r} ({headcount(len(instance.people))}, given by {instance.kind}, "
        f"SHA-256 {bound.instance_hash()[:16]}) and the question '{bound.question.describe()}': "
        f"{enough}no design has fewer than {counted(bound.lower_bound, 'test')}."
    )
    reason = ""
    try:
        if design:
            _audit_matrix(design, audit_odds)
        _audit_bound(bound, workers)
    except (Rejected, InputError) as error:
        reason = str(error)
    except (KeyError, TypeError, ValueError, IndexError, AttributeError) as error:
        reason = f"the certificate is malformed ({type(error).__name__}: {error})"
    optimal = not reason and design is not None and design.status == "optimal"
    return Verdict(not reason, design.tests if design else None, bound.lower_bound, optimal, claim, reason)
