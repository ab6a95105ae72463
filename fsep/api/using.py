"""From the pools' results to a diagnosis."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..decoding.diagnosis import Diagnosis
from ..files.results import read_results as read_sheet
from ..files.results import read_retests
from ..files.text import PathLike
from ..kinds import kind_of
from ..model.errors import InputError, log
from .loading import as_design
from .results import Design

Retests = Mapping[Any, bool | None] | PathLike | Sequence[PathLike]


@dataclass(frozen=True)
class PoolResults:
    """What `fsep.read_results` read. Pools count from 1, and those not listed are negative.

    Attributes:
        positive: The positive pools.
        unknown: The pools with no valid result.
    """

    positive: list[int]
    unknown: list[int]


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


def _own_tests(
    design: Design, retests: Retests, ct_cutoff: float | None, encoding: str | None
) -> dict[int, bool | None]:
    instance = design.instance
    if not design.retest_rule:
        raise InputError("--retests goes with a screening design, made with --prevalence")
    if isinstance(retests, Mapping):
        if any(result not in (True, False, None) for result in retests.values()):
            raise InputError("retests: each result is True, False, or None where there is no valid one")
        return {instance.group([label], "retests")[0]: result for label, result in retests.items()}
    results: dict[int, bool | None] = {}
    for path in [retests] if isinstance(retests, str | os.PathLike) else retests:
        notes: list[str] = []
        for i, result in read_retests(path, design, ct_cutoff, encoding, notes).items():
            if results.get(i) is None:
                results[i] = result
            elif result not in (None, results[i]):
                raise InputError(f"{path}: {instance.people[i]} has the opposite result in an earlier sheet; keep one")
        for note in notes:
            log.warning("%s: %s", path, note)
    return results


def decode(
    design: Design | PathLike,
    positive: Iterable[int],
    *,
    unknown: Iterable[int] = (),
    retests: Retests | None = None,
    ct_cutoff: float | None = None,
    encoding: str | None = None,
) -> Diagnosis:
    """Say who is infected, given the pools' results. For a screening design, say who to test alone.

    Args:
        design: A `Design`, or the path of its file.
        positive: The numbers of the positive pools, counted from 1.
        unknown: The pools with no valid result. All the others are negative.
        retests: For a screening design, the results of people's own tests: True or False by label, or the path
            of a filled sheet, or several paths.
        ct_cutoff: If those sheets hold Ct values, the highest that is positive.
        encoding: Their code page, such as "cp1250".

    Returns:
        A `Diagnosis`. If its `explained` is false, test those in `retest` alone. `infected` relies on the model, and
        `not_cleared` holds every case without it. For a screening design everyone is in one of `infected`, which
        needs a positive test of their own, `negative` and `retest`.

    Raises:
        InputError: If a pool does not exist, is named twice, or is both positive and unknown; or if a retest
            sheet cannot be read.

    Example:
        >>> found = fsep.design({"sets": [[], ["a"], ["b"], ["c"]]})
        >>> decode(found, [t for t, pool in enumerate(found.pools, 1) if "b" in pool]).infected
        ['b']
    """
    loaded = as_design(design)
    own_tests = None if retests is None else _own_tests(loaded, retests, ct_cutoff, encoding)
    return kind_of(loaded.question).diagnose(loaded, positive, unknown, own_tests)
