"""Testing any matrix against an instance."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..checker.standards import STANDARDS
from ..designing.effort import Effort
from ..files.matrices.pools import read_pools
from ..model.design import COMPILING, TIME_LIMIT
from ..model.errors import InputError, LimitsError, log
from ..model.people import Group, Label
from ..model.problem import Problem
from ..model.question import Question
from .loading import as_problem
from .results import Design
from .searching import find_design

if TYPE_CHECKING:
    from .loading import InstanceLike

COMPARED = 30_000  # `verify` looks for a design of its own only in families of up to so many sets,
COMPARING_SECONDS = 3  # and by default for so long.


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


def verify(
    instance: InstanceLike,
    matrix: Any,
    *,
    weight: str | None = None,
    rows: str | None = None,
    encoding: str | None = None,
    cover_free: bool = False,
    level: int | None = None,
    sample: Sequence[Label] | None = None,
    assume_infected: bool = False,
    introductions: int = 1,
    errors: int = 0,
    max_pool: int | None = None,
    max_splits: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    workers: int | None = None,
) -> Verification:
    """Test whether a matrix tells the candidate sets apart, name two that it confuses, and set it beside fsep's own.

    Args:
        instance: An `Instance`, or anything that `load_instance` takes.
        matrix: An array or lists of 0 and 1; pools as lists of labels; or the path of a design, or of a matrix or
            lists as CSV, xlsx, npy or JSON.
        weight: The edge attribute of an `nx.Graph` that holds the probability; "p" by default.
        rows: What the matrix's rows are: "pools" or "people". By default an array's are pools, and a file's
            labels or shape tell.
        encoding: The code page of a matrix file, such as "cp1250".
        cover_free: Everyone gives a sample, and negative pools alone must clear all who are not infected.
        level: Sample one person from each cluster of this formation, counted from 1, coarsest first.
        sample: With `level`, who to sample in place of the best choice.
        assume_infected: Assume an outbreak, so that "nobody infected" need not be told apart.
        introductions: Up to so many clusters of one formation are infected.
        errors: So many wrong pools must still leave the right answer.
        max_pool: The most samples in a pool.
        max_splits: The most pools from one sample.
        time_limit: Seconds in which to find a design to compare with; 0 for none. By default 3, and 0 for a
            design file.
        seed: For that search.
        workers: How many processes it uses; one for each core by default.

    Returns:
        A `Verification`.

    Raises:
        InputError: If the input is not valid, or on a graph too large to list where separation can be neither
            shown nor refuted.

    Example:
        >>> verify({"sets": [[], ["a"], ["b"]]}, [[1, 1]], time_limit=0).collision
        [['a'], ['b']]
    """
    question = Question(
        level, sample, assume_infected, introductions, errors, max_pool, max_splits, cover_free=cover_free
    )
    effort = Effort(COMPARING_SECONDS if time_limit is None else time_limit, seed, workers)
    problem = as_problem(instance, question, weight)
    pools, document = pools_of(matrix, problem, rows, encoding)
    problem = problem.with_sample(pools)
    finding = STANDARDS[question.kind].examine(problem, pools)
    if finding.separates is None:
        raise InputError(
            f"{problem.instance.name}: unknown: {finding.reason}; `fsep design --matrix` adopts it all the same"
        )
    note = ""
    if not finding.separates and document.get("options"):
        note = f"The design was made with {document['options']}; `fsep check` judges it by those options."
    own = None if document and time_limit is None else _own_design(problem, effort)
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


def is_separable(
    instance: InstanceLike,
    matrix: Any,
    *,
    weight: str | None = None,
    cover_free: bool = False,
    level: int | None = None,
    sample: Sequence[Label] | None = None,
    assume_infected: bool = False,
    introductions: int = 1,
    errors: int = 0,
    max_pool: int | None = None,
    max_splits: int | None = None,
) -> bool:
    """Whether all candidate sets give different results, within a lab's limits. `verify` also says why not.

    Args:
        instance: An `Instance`, or anything that `load_instance` takes.
        matrix: An array or lists of 0 and 1, with a row for each pool and a column for each person.
        weight: The edge attribute of an `nx.Graph` that holds the probability; "p" by default.
        cover_free: Everyone gives a sample, and negative pools alone must clear all who are not infected.
        level: Sample one person from each cluster of this formation, counted from 1, coarsest first.
        sample: With `level`, who to sample in place of the best choice.
        assume_infected: Assume an outbreak, so that "nobody infected" need not be told apart.
        introductions: Up to so many clusters of one formation are infected.
        errors: So many wrong pools must still leave the right answer.
        max_pool: The most samples in a pool.
        max_splits: The most pools from one sample.

    Returns:
        True or False.

    Raises:
        InputError: If the input is not valid, or on a graph too large to list where separation can be neither
            shown nor refuted.

    Example:
        >>> is_separable({"sets": [[1], [2], [1, 2]]}, [[1, 0], [0, 1]])
        True
    """
    return verify(
        instance,
        matrix,
        weight=weight,
        cover_free=cover_free,
        level=level,
        sample=sample,
        assume_infected=assume_infected,
        introductions=introductions,
        errors=errors,
        max_pool=max_pool,
        max_splits=max_splits,
        time_limit=0,
    ).separates
