"""Using a design: its files for the bench, its results, and trial runs."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..checker.standards import standard_of
from ..decoding import simulation
from ..decoding.brittleness import brittleness
from ..decoding.diagnosis import Diagnosis, diagnose
from ..decoding.draws import shuffled_outbreaks
from ..files import designs
from ..files.results import read_results as read_sheet
from ..files.text import PathLike
from ..kinds import kind_of
from ..model import design as plain
from ..model.errors import InputError, log
from ..model.question import whole
from .loading import as_design
from .results import Bound, Design
from .verifying import pools_of

BRITTLENESS_TRIALS = 5000


@dataclass(frozen=True)
class PoolResults:
    """What `fsep.read_results` read. Pools count from 1, and those not listed are negative.

    Attributes:
        positive: The positive pools.
        unknown: The pools with no valid result.
    """

    positive: list[int]
    unknown: list[int]


def export(
    design: Bound | PathLike,
    to: PathLike,
    *,
    format: str | Sequence[str] = (),
    plate: int = 96,
    volume: float = 20,
) -> list[str]:
    """Write pipetting sheets, plate maps, a worklist, a blank results sheet and a report.

    Args:
        design: A `Design` or a `Bound`, or the path of its file.
        to: The folder to write in. It is made if it is missing.
        format: Any of "pools", "people", "matrix", "poolpy", "plates", "worklist", "results", "xlsx", "html"
            and "dimacs". By default all but the last, and for a bound the last alone.
        plate: The wells in a plate: 96 or 384.
        volume: The microlitres in one transfer.

    Returns:
        The paths of the files written.

    Raises:
        InputError: If the pools are not those of a valid design, a filled results sheet would be overwritten,
            or a file cannot be written.

    Example:
        >>> export(fsep.design({"sets": [[], ["a"], ["b"]]}), ".", format="worklist")
        ['worklist.csv']
    """
    from ..exporting.folder import export as write_files

    loaded = design if isinstance(design, Bound) else designs.read_bound(design)
    if isinstance(loaded, plain.Design) and (flaw := standard_of(loaded).flaw(loaded)):
        name = "the design" if isinstance(design, Bound) else os.fspath(design)
        raise InputError(f"{name}: its pools do not pass, so it was changed or damaged: {flaw}")
    entries = [format] if isinstance(format, str) else format
    formats = [form for entry in entries for form in entry.split(",") if form != "all"]
    return write_files(loaded, to, formats, plate, volume)


def read_results(
    design: Design | PathLike, results: PathLike, *, ct_cutoff: float | None = None, encoding: str | None = None
) -> PoolResults:
    """Read a filled results sheet, for `decode`.

    Args:
        design: The `Design` that the sheet belongs to, or the path of its file.
        results: The path of a CSV file or workbook with the columns "pool" and "result".
        ct_cutoff: If the sheet holds Ct values, the highest that is positive.
        encoding: The code page of a text file, such as "cp1250".

    Returns:
        A `PoolResults`. A pool that is blank, missing or invalid is unknown, never negative.

    Raises:
        InputError: If the sheet is from another design, or holds something that is not a result.

    Example:
        >>> _ = Path("results.csv").write_text("pool,result\\n1,pos\\n2,invalid\\n")
        >>> read_results(fsep.design({"sets": [[], ["a"], ["b"]]}), "results.csv")
        PoolResults(positive=[1], unknown=[2])
    """
    notes: list[str] = []
    calls = read_sheet(results, as_design(design), ct_cutoff, encoding, notes)
    for note in notes:
        log.warning("%s", note)
    return PoolResults(
        positive=[t for t, call in enumerate(calls, 1) if call],
        unknown=[t for t, call in enumerate(calls, 1) if call is None],
    )


def decode(design: Design | PathLike, positive: Iterable[int], *, unknown: Iterable[int] = ()) -> Diagnosis:
    """Say who is infected, given the pools' results.

    Args:
        design: A `Design`, or the path of its file.
        positive: The numbers of the positive pools, counted from 1.
        unknown: The pools with no valid result. All the others are negative.

    Returns:
        A `Diagnosis`. If its `explained` is false, test those in `retest` alone. `infected` relies on the model, and
        `not_cleared` holds every case without it.

    Raises:
        InputError: If a pool does not exist, is named twice, or is both positive and unknown.

    Example:
        >>> found = fsep.design({"sets": [[], ["a"], ["b"], ["c"]]})
        >>> decode(found, [t for t, pool in enumerate(found.pools, 1) if "b" in pool]).infected
        ['b']
    """
    loaded = as_design(design)
    return diagnose(kind_of(loaded.question).decoder(loaded), positive, unknown)


def with_matrix(design: Design, matrix: Any, rows: str | None) -> Design:
    """Other pools, under the design's model and decoder."""
    if kind_of(design.question).decoder(design).needs_separation:
        raise InputError(
            "--matrix borrows the decoder of a design made with --tests or --risk; else use `fsep design --matrix`"
        )
    return replace(design, rows=pools_of(matrix, design.problem, rows)[0])


def simulate(design: Design | PathLike, *, trials: int = 20_000, seed: int = 0, scale: float = 1) -> dict[str, Any]:
    """Decode new outbreaks, and count how the answers fare.

    Args:
        design: A `Design`, or the path of its file.
        trials: How many outbreaks to draw.
        seed: For the draws.
        scale: For a graph, the true transmission rate over the one that the decoder assumes.

    Returns:
        A dict of estimates, with a 95% interval for each under "intervals". "exact_rate" is the share of
        outbreaks whose whole infected set is named, and "flagged_rate" the share with a retest list.
        "flagged_error_rate" and "silent_error_rate" are the shares that are wrong, with such a list and
        without. "expected_errors" is the mean number of misclassified people.
        "brittleness" has the same figures for "two_cases", "part_of_group" and "wrong_pool", from up to 5,000
        trials each, and "healthy_not_cleared".

    Raises:
        InputError: If an option is out of range, or `scale` is given without a graph.

    Example:
        >>> simulate(fsep.design({"sets": [[], ["a"], ["b"]]}), trials=100)["exact_rate"]
        1.0
    """
    loaded = as_design(design)
    if not 0 < scale < math.inf or (scale != 1 and loaded.instance.kind != "edges"):
        raise InputError("another true rate must be above 0, and needs a graph")
    # A stream of its own, whatever the seed: these outbreaks never shaped the design.
    stream = [whole(seed, "seed", 0, 2**63), 1 << 20]
    decoder = kind_of(loaded.question).decoder(loaded, bulk=True)
    quality = simulation.simulate(decoder, whole(trials, "trials", 1, 100_000_000), stream, scale).quality()
    outbreaks = shuffled_outbreaks(loaded.instance, min(trials, BRITTLENESS_TRIALS), [seed, 1 << 21], scale)
    return quality | {"brittleness": brittleness(decoder, outbreaks, int(seed))}
