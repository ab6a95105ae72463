"""Trial runs of a design."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

from ..checker.screening import flaw_in_screening
from ..decoding import simulation
from ..decoding.brittleness import brittleness
from ..decoding.draws import shuffled_outbreaks
from ..files.text import PathLike
from ..kinds import kind_of
from ..model.errors import InputError, log
from ..model.question import whole
from .loading import as_design
from .results import Design
from .verifying import pools_of

TRIALS, BRITTLENESS_TRIALS = 20_000, 5000


def with_matrix(design: Design, matrix: Any, rows: str | None) -> Design:
    """Other pools, under the design's model and decoder."""
    if kind_of(design.question).decoder(design).needs_separation:
        raise InputError(
            "--matrix borrows the decoder of a design made with --tests or --risk; else use `fsep design --matrix`"
        )
    return replace(design, rows=pools_of(matrix, design.problem, rows)[0])


def _screen(
    design: Design, trials: int | None, seed: list[int], prevalence: float | None, matrix: Any, rows: str | None
) -> dict[str, Any]:
    from ..screening import trials as batches

    if prevalence is not None:
        prevalence = replace(design.question, prevalence=prevalence).prevalence
    pools = None
    if matrix is not None:
        pools = pools_of(matrix, design.problem, rows)[0]
        if flaw := flaw_in_screening(design.problem.asking(tests=None, max_pool=None, max_splits=None), pools):
            raise InputError(f"the matrix cannot be judged: {flaw}")
        if flaw := flaw_in_screening(design.problem.asking(tests=None), pools):
            log.warning("the matrix breaks a limit that the design keeps: %s", flaw)
    return batches.simulate(design, trials, seed, prevalence, pools)


def simulate(
    design: Design | PathLike,
    *,
    trials: int | None = None,
    seed: int = 0,
    scale: float = 1,
    prevalence: float | None = None,
    matrix: Any = None,
    rows: str | None = None,
) -> dict[str, Any]:
    """Decode new outbreaks or batches, and count how the answers fare.

    Args:
        design: A `Design`, or the path of its file.
        trials: How many to draw: by default 20,000, or for screening as many of those as take a few seconds.
        seed: For the draws.
        scale: For a graph, the true transmission rate over the one that the decoder assumes.
        prevalence: For a screening design, the true prevalence, where it is not the assumed one.
        matrix: Other pools to judge with the design's model and decoder, in any form that `verify` takes. They
            stand beside a screening design, and in place of any other.
        rows: What the matrix's rows are: "pools" or "people".

    Returns:
        A dict of estimates, with a 95% interval for each under "intervals". "exact_rate" is the share of
        outbreaks whose whole infected set is named, and "flagged_rate" the share with a retest list.
        "flagged_error_rate" and "silent_error_rate" are the shares that are wrong, with such a list and
        without. "expected_errors" is the mean number of misclassified people.
        "brittleness" has the same figures for "two_cases", "part_of_group" and "wrong_pool", from up to 5,000
        trials each, and "healthy_not_cleared". A screening design has in its place "tests_per_person", "miss_rate",
        "sensitivity", "specificity", "positive_predictive_value" and "negative_predictive_value"; and under
        "comparisons" the same for "individual", "dorfman", "square_array" and any "matrix".

    Raises:
        InputError: If an option is out of range, or does not go with this design.

    Example:
        >>> simulate(fsep.design({"sets": [[], ["a"], ["b"]]}), trials=100)["exact_rate"]
        1.0
    """
    loaded = as_design(design)
    if not 0 < scale < math.inf or (scale != 1 and loaded.instance.kind != "edges"):
        raise InputError("another true rate must be above 0, and needs a graph")
    # A stream of its own, whatever the seed: these outbreaks never shaped the design.
    stream = [whole(seed, "seed", 0, 2**63), 1 << 20]
    count = None if trials is None else whole(trials, "trials", 1, 100_000_000)
    if rows and matrix is None:
        log.warning("--rows goes with --matrix, and is not used")
    if loaded.retest_rule:
        if scale != 1:
            raise InputError("for a screening design, give the truth as --prevalence, and not as --rate or --scale")
        return _screen(loaded, count, stream, prevalence, matrix, rows)
    if prevalence is not None:
        raise InputError("--prevalence needs a design that was made with it")
    if matrix is not None:
        loaded = with_matrix(loaded, matrix, rows)
    decoder = kind_of(loaded.question).decoder(loaded, bulk=True)
    quality = simulation.simulate(decoder, count or TRIALS, stream, scale).quality()
    outbreaks = shuffled_outbreaks(loaded.instance, min(count or TRIALS, BRITTLENESS_TRIALS), [seed, 1 << 21], scale)
    return quality | {"brittleness": brittleness(decoder, outbreaks, int(seed))}
