"""Testing any matrix against an instance."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..checker.standards import STANDARDS
from ..designing.effort import Effort
from ..files.reading import READING
from ..model.design import COMPILING, TIME_LIMIT
from ..model.errors import InputError, LimitsError, log
from ..model.options import takes, without
from ..model.people import Group, Label
from ..model.problem import Problem
from .loading import as_problem, as_question
from .options import COMPARING_SECONDS, MODEL, VERIFY
from .results import Design
from .searching import as_effort, find_design

if TYPE_CHECKING:
    from .loading import InstanceLike

COMPARED = 30_000  # `verify` looks for a design of its own only in families of up to so many sets.


@dataclass(frozen=True)
class Verification:
    """What `fsep.verify` found. It is true when the matrix separates.

    Attributes:
        separates: Whether all candidate sets give different results, within the limits. With `cover_free`,
            whether the pools are that.
        tests: The matrix's number of pools.
        reason: Why it does not separate; empty if it does.
        collision: Two candidate sets that it confuses, as lists of labels. None if it separates or breaks a limit.
            With `cover_free`: a candidate set, and a list of one person outside it who is not cleared.
        fsep_tests: The tests of fsep's own design, where one was looked for.
        lower_bound: That design's certified bound.
        note: Any advice, in words.
        timed_out: Whether time ran out in the search for fsep's own design, so that a longer one may need fewer tests.
    """

    separates: bool
    tests: int
    reason: str = ""
    collision: list[list[Label]] | None = None
    fsep_tests: int | None = None
    lower_bound: int | None = None
    note: str = ""
    timed_out: bool = False

    def __bool__(self) -> bool:
        return self.separates


def pools_of(
    matrix: Any, problem: Problem, rows: str | None, encoding: str | None = None
) -> tuple[list[Group], dict[str, Any]]:
    """The pools of a file or an array, and the whole document if the file is a JSON object."""
    from ..files.matrices.pools import read_pools

    notes: list[str] = []
    found = read_pools(matrix, problem, rows, encoding, notes)
    for note in notes:
        log.warning("%s", note)
    return found


def _own_design(problem: Problem, effort: Effort) -> Design | None:
    if effort.time_limit and (problem.family is None or len(problem.family.sets) <= COMPARED):
        try:
            return find_design(problem, effort)
        except (LimitsError, InputError) as error:
            log.warning("no design to compare with: %s", error)
    return None


@takes(VERIFY)
def verify(instance: InstanceLike, matrix: Any, **options: Any) -> Verification:
    """Test whether a matrix tells the candidate sets apart, name two that it confuses, and set it beside fsep's own.

    Here `encoding` is that of a matrix file. Read an instance in another code page with `load_instance`.

    Args:
        instance: An `Instance`, or anything that `load_instance` takes.
        matrix: An array or lists of 0 and 1; pools as lists of labels; or the path of a design, or of a matrix or
            lists as CSV, xlsx, npy or JSON.

    Returns:
        A `Verification`.

    Raises:
        InputError: If the input is not valid, or on a graph too large to list where separation can be neither
            shown nor refuted.

    Example:
        >>> verify({"sets": [[], ["a"], ["b"]]}, [[1, 1]], time_limit=0).collision
        [['a'], ['b']]
    """
    question = as_question(options)
    effort = as_effort(options, COMPARING_SECONDS)
    problem = as_problem(instance, question, without(options, "encoding"))
    pools, document = pools_of(matrix, problem, options["rows"], options["encoding"])
    problem = problem.with_sample(pools)
    finding = STANDARDS[question.kind].examine(problem, pools)
    if finding.separates is None:
        raise InputError(
            f"{problem.instance.name}: unknown: {finding.reason}; `fsep design --matrix` adopts it all the same"
        )
    note = ""
    if not finding.separates and document.get("options"):
        note = f"The design was made with {document['options']}; `fsep check` judges it by those options."
    own = None if document and options["time_limit"] is None else _own_design(problem, effort)
    return Verification(
        separates=finding.separates,
        tests=len(pools),
        reason=finding.reason,
        collision=[problem.instance.labels(members) for members in finding.collision] if finding.collision else None,
        fsep_tests=own.tests if own else None,
        lower_bound=own.lower_bound if own else None,
        note=note,
        timed_out=bool(own and own.stopped in (TIME_LIMIT, COMPILING)),
    )


@takes(MODEL | READING)
def is_separable(instance: InstanceLike, matrix: Any, **options: Any) -> bool:
    """Whether all candidate sets give different results, within a lab's limits. `verify` also says why not.

    Args:
        instance: An `Instance`, or anything that `load_instance` takes.
        matrix: An array or lists of 0 and 1, with a row for each pool and a column for each person.

    Returns:
        True or False.

    Raises:
        InputError: If the input is not valid, or on a graph too large to list where separation can be neither
            shown nor refuted.

    Example:
        >>> is_separable({"sets": [[1], [2], [1, 2]]}, [[1, 0], [0, 1]])
        True
    """
    return verify(instance, matrix, **options, time_limit=0).separates
