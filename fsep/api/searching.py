"""The functions that search: for pools, for a bound, and along the trade-off."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..decoding.draws import typical_size
from ..designing.effort import LONG, SHORT, Effort
from ..files.text import PathLike
from ..kinds import kind_of
from ..model.errors import InputError
from ..model.people import Label
from ..model.problem import Problem
from ..model.question import Question
from ..studies.prevalence import Curve, prevalence_curve
from ..studies.tradeoff import Tradeoff, trade
from .adopting import adopt
from .loading import as_problem, given_or_numbered
from .results import Bound, Design

if TYPE_CHECKING:
    from .loading import InstanceLike


def find_design(problem: Problem, effort: Effort) -> Design:
    problem = problem.with_sample()
    kind = kind_of(problem.question)
    notes = problem.instance.notes
    kind.refuse(effort)
    if kind.shows_outbreak_size(problem) and not any(note.startswith("Mean outbreak") for note in notes):
        notes.append(typical_size(problem.instance))
    with effort.executor() as executor:
        return Design(**vars(kind.design(problem, effort, executor)))


def make_design(problem: Problem, effort: Effort, matrix: Any, rows: str | None, encoding: str | None) -> Design:
    if matrix is not None:
        return adopt(problem, effort, matrix, rows, encoding)
    if rows:
        raise InputError("--rows goes with --matrix")
    return find_design(problem, effort)


def find_bound(problem: Problem, effort: Effort) -> Bound:
    return Bound(**vars(kind_of(problem.question).bound(problem.with_sample(), effort)))


def find_tradeoff(problem: Problem, effort: Effort) -> Tradeoff:
    with effort.executor() as executor:
        return trade(problem, effort, executor)


def find_curve(problem: Problem, prevalences: Sequence[Any], effort: Effort) -> Curve:
    with effort.executor() as executor:
        return prevalence_curve(problem, prevalences, effort, executor)


def design(
    instance: InstanceLike | None = None,
    *,
    weight: str | None = None,
    cover_free: bool = False,
    level: int | None = None,
    sample: Sequence[Label] | None = None,
    assume_infected: bool = False,
    risk: float | None = None,
    tests: int | None = None,
    introductions: int = 1,
    errors: int = 0,
    max_pool: int | None = None,
    max_splits: int | None = None,
    prevalence: float | None = None,
    sensitivity: float | str | Mapping[int, float] = 1,
    specificity: float = 1,
    miss: float | None = None,
    people: int | None = None,
    matrix: Any = None,
    rows: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    engine: str = "auto",
    scheduler: str | None = None,
    checkpoint: PathLike | None = None,
    progress: Callable[[str], None] | None = None,
) -> Design:
    """Find verified pools with as few tests as time allows, and a certified lower bound.

    Without `level`, `risk`, `tests` or `prevalence`, it makes no errors. Ctrl-C returns the best design so far.

    Args:
        instance: An `Instance`, or anything that `load_instance` takes.
        weight: The edge attribute of an `nx.Graph` that holds the probability; "p" by default.
        cover_free: Everyone gives a sample, and negative pools alone must clear all who are not infected.
        level: Sample one person from each cluster of this formation, counted from 1, coarsest first.
        sample: With `level`, who to sample in place of the best choice.
        assume_infected: Assume an outbreak, so that "nobody infected" need not be told apart.
        risk: Find the fewest tests that name the whole infected set with probability 1 - risk.
        tests: Find the fewest expected errors within so many tests. With `prevalence`, use exactly so many pools.
        introductions: Up to so many clusters of one formation are infected.
        errors: So many wrong pools must still leave the right answer.
        max_pool: The most samples in a pool.
        max_splits: The most pools from one sample.
        prevalence: Screen a batch with this expected share of infected people, in the fewest tests, retests included.
        sensitivity: With `prevalence`, the chance that a test of a case, or of a pool with one, is positive. It may
            be a table by pool size: {1: 0.99, 8: 0.96}, or "1=0.99,8=0.96".
        specificity: With `prevalence`, the chance that any other test is negative.
        miss: With `prevalence`, the share of cases that may fail to reach a retest; 1 - sensitivity by default.
        people: With `prevalence` and in place of an instance, so many unrelated people.
        matrix: Pools to adopt in place of a search, in any form that `verify` takes. If they do not meet the
            question there is a warning, and the design decodes to `not_cleared` alone.
        rows: What the matrix's rows are: "pools" or "people".
        time_limit: In seconds; 30 by default, 60 with `prevalence`, and 120 with `risk`.
        engine: Which method looks for pools: "auto", "greedy", "local", "sat" or "cpsat".
        checkpoint: A folder in which to keep progress, and from which to resume.
        seed: With `workers=1`, a search that ends before its limit repeats exactly.
        workers: How many processes to use; one for each core by default.
        scheduler: The address of a Dask scheduler to run the jobs on.
        progress: Called now and then with a line of text.

    Returns:
        A `Design`. Its `status` is "optimal" only when a certificate shows that fewer tests cannot do.

    Raises:
        InputError: If the instance or an option is not valid, or two options do not go together.
        LimitsError: If no design can meet `errors` within `max_splits`, no pools can keep `miss`, or `matrix` breaks
            a limit.

    Example:
        >>> found = design({"sets": [[], ["a"], ["b"], ["c"]]})
        >>> found.tests, found.status
        (2, 'optimal')
    """
    chosen = None if sample is None else tuple(sample)
    question = Question(
        level=level,
        sample=chosen,
        assume_infected=assume_infected,
        introductions=introductions,
        errors=errors,
        max_pool=max_pool,
        max_splits=max_splits,
        risk=risk,
        tests=tests,
        cover_free=cover_free,
        prevalence=prevalence,
        sensitivity=sensitivity,
        specificity=specificity,
        miss=miss,
    )
    seconds = kind_of(question).seconds if time_limit is None else time_limit
    effort = Effort(seconds, seed, workers, engine, scheduler, checkpoint, progress)
    instance = given_or_numbered(instance, people, question)
    return make_design(as_problem(instance, question, weight), effort, matrix, rows, None)


def bound(
    instance: InstanceLike,
    *,
    weight: str | None = None,
    cover_free: bool = False,
    level: int | None = None,
    sample: Sequence[Label] | None = None,
    assume_infected: bool = False,
    risk: float | None = None,
    introductions: int = 1,
    errors: int = 0,
    max_pool: int | None = None,
    max_splits: int | None = None,
    time_limit: float = SHORT,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Bound:
    """Prove a lower bound on the number of tests, without looking for pools.

    Args:
        instance: An `Instance`, or anything that `load_instance` takes.
        weight: The edge attribute of an `nx.Graph` that holds the probability; "p" by default.
        cover_free: Everyone gives a sample, and negative pools alone must clear all who are not infected.
        level: Sample one person from each cluster of this formation, counted from 1, coarsest first.
        sample: With `level`, who to sample in place of the best choice.
        assume_infected: Assume an outbreak, so that "nobody infected" need not be told apart.
        risk: Bound the tests that name the whole infected set with probability 1 - risk.
        introductions: Up to so many clusters of one formation are infected.
        errors: So many wrong pools must still leave the right answer.
        max_pool: The most samples in a pool.
        max_splits: The most pools from one sample.
        time_limit: Seconds in which to try for a higher bound. With 0, the best short certificate comes at once.
        seed: With `workers=1`, a search that ends before its limit repeats exactly.
        workers: How many processes to use; one for each core by default.
        scheduler: The address of a Dask scheduler to run the jobs on.
        progress: Called now and then with a line of text.

    Returns:
        A `Bound`, with a certificate that `check` verifies.

    Raises:
        InputError: If the instance or an option is not valid, or two options do not go together.
        LimitsError: If no design can meet `errors` within `max_splits`.

    Example:
        >>> bound({"sets": [[], [1], [1, 2], [1, 2, 3]]}).lower_bound
        3
    """
    question = Question(
        level, sample, assume_infected, introductions, errors, max_pool, max_splits, risk, cover_free=cover_free
    )
    effort = Effort(time_limit, seed, workers, scheduler=scheduler, progress=progress)
    return find_bound(as_problem(instance, question, weight), effort)


def tradeoff(
    instance: InstanceLike | None = None,
    *,
    weight: str | None = None,
    assume_infected: bool = False,
    errors: int = 0,
    max_pool: int | None = None,
    max_splits: int | None = None,
    prevalence: float | Sequence[float] | None = None,
    sensitivity: float | str | Mapping[int, float] = 1,
    specificity: float = 1,
    miss: float | None = None,
    people: int | None = None,
    time_limit: float = LONG,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Any:
    """Set tests against expected errors, with a design for every sampling formation.

    Where a graph has too many formations to list, the designs are for budgets of 4 to 48 tests.
    With `prevalence`, set tests a person against prevalence instead.

    Args:
        instance: Formations or a graph, as an `Instance` or anything that `load_instance` takes.
        weight: The edge attribute of an `nx.Graph` that holds the probability; "p" by default.
        assume_infected: Assume an outbreak, so that "nobody infected" need not be told apart.
        errors: So many wrong pools must still leave the right answer.
        max_pool: The most samples in a pool.
        max_splits: The most pools from one sample.
        prevalence: Those to design for; a single one stands for a quarter of it up to four times it.
        sensitivity: With `prevalence`, the chance that a test of a case, or of a pool with one, is positive. It may
            be a table by pool size: {1: 0.99, 8: 0.96}, or "1=0.99,8=0.96".
        specificity: With `prevalence`, the chance that any other test is negative.
        miss: With `prevalence`, the share of cases that may fail to reach a retest; 1 - sensitivity by default.
        people: With `prevalence` and in place of an instance, so many unrelated people.
        time_limit: In seconds, for all the designs together.
        seed: With `workers=1`, a search that ends before its limit repeats exactly.
        workers: How many processes to use; one for each core by default.
        scheduler: The address of a Dask scheduler to run the jobs on.
        progress: Called now and then with a line of text.

    Returns:
        A `Tradeoff`; with `prevalence`, a `Curve`.

    Raises:
        InputError: If the instance has no probabilities, or an option is not valid.
        LimitsError: If no design can meet `errors` within `max_splits`.

    Example:
        >>> found = tradeoff({"edges": [["ann", "bo", 0.5]]})
        >>> [(point.tests, point.expected_errors) for point in found.frontier]
        [(1, 0.5), (2, 0.0)]
    """
    prevalences = list(prevalence) if isinstance(prevalence, Iterable) else [prevalence]
    question = Question(
        assume_infected=assume_infected,
        errors=errors,
        max_pool=max_pool,
        max_splits=max_splits,
        prevalence=next(iter(prevalences), 0),
        sensitivity=sensitivity,
        specificity=specificity,
        miss=miss,
    )
    effort = Effort(time_limit, seed, workers, scheduler=scheduler, progress=progress)
    problem = as_problem(given_or_numbered(instance, people, question), question, weight)
    return find_curve(problem, prevalences, effort) if question.prevalence else find_tradeoff(problem, effort)
