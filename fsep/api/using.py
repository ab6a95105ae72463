"""From the pools' results to a diagnosis."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..decoding.diagnosis import Diagnosis
from ..files.results.calls import Rules
from ..files.results.reader import Options, read_calls
from ..files.results.samples import PlateMap
from ..files.text import PathLike
from ..kinds import kind_of
from ..model.errors import InputError, log
from .loading import as_design
from .results import Design

Retests = Mapping[Any, bool | None] | PathLike | Sequence[PathLike]
OwnTests = dict[int, bool | None]


@dataclass(frozen=True)
class PoolResults:
    """What `fsep.read_results` read. Pools count from 1, and those not listed are negative.

    Attributes:
        positive: The positive pools.
        unknown: The pools with no valid result.
    """

    positive: list[int]
    unknown: list[int]


def _plate_map(design: Design, size: int, rack: str, subjects: Iterable[int]) -> PlateMap:
    """Where `export` puts these pools or people."""
    from ..exporting.layout import Layout
    from ..exporting.plates import SHAPES

    if size not in SHAPES:
        raise InputError(f"--by-well is the size of the map's plate, 96 or 384, not {size!r}")
    layout = Layout(design, size)
    places = {subject: layout.place(rack, k) for k, subject in enumerate(subjects)}
    return PlateMap(size, {subject: (plate, well) for subject, (plate, well) in places.items()})


def _rules(ct_cutoff: float | None, no_amplification: str | float | None) -> Rules:
    return Rules(ct_cutoff, None if no_amplification is None else str(no_amplification))


def read_results(
    design: Design | PathLike,
    results: PathLike,
    *,
    ct_cutoff: float | None = None,
    target: str | Sequence[str] | None = None,
    control: str | Sequence[str] | None = None,
    no_amplification: str | float | None = None,
    by_well: int | None = None,
    encoding: str | None = None,
) -> PoolResults:
    """Read a filled results sheet or a qPCR instrument's export, for `decode`. What was used and left out is logged.

    Args:
        design: The `Design` that the sheet belongs to, or the path of its file.
        results: The path of a CSV file or workbook with the columns "pool" and "result"; or of an export whose
            samples are named "Pool 1" and so on.
        ct_cutoff: If the sheet holds Ct values, the highest that is positive.
        target: Among several targets, the name or dye of the one that shows the infection. If more are given, they
            must agree.
        control: The target that is the internal control, without which no pool is negative; or "none".
        no_amplification: What the file has in place of a Ct where there was no curve, such as 0 or "blank".
        by_well: 96 or 384, to find the pools by their wells on the map that `export` wrote for that `plate`.
        encoding: The code page of a text file, such as "cp1250".

    Returns:
        A `PoolResults`. A pool is unknown, never negative, if it is blank, missing, omitted or invalid, if its
        replicates or columns disagree, or if a control failed.

    Raises:
        InputError: If the sheet is from another design, holds something that is not a result, or can be read in
            several ways.

    Example:
        >>> _ = Path("results.csv").write_text("pool,result\\n1,pos\\n2,invalid\\n")
        >>> read_results(fsep.design({"sets": [[], ["a"], ["b"]]}), "results.csv")
        PoolResults(positive=[1], unknown=[2])
    """
    notes: list[str] = []
    loaded = as_design(design)
    options = Options(_rules(ct_cutoff, no_amplification), target, control, encoding)
    plate_map = None if by_well is None else _plate_map(loaded, by_well, "Pools", range(1, loaded.tests + 1))
    calls = read_calls(results, loaded, "pool", options, plate_map, notes)
    for note in notes:
        log.warning("%s", note)
    return PoolResults(
        positive=[t for t, call in calls.items() if call],
        unknown=[t for t, call in calls.items() if call is None],
    )


def _own_tests(
    design: Design, retests: Retests, options: Options, by_well: int | None, diagnose: Callable[[OwnTests], Diagnosis]
) -> OwnTests:
    """`diagnose` takes the retests so far. Those whom it leaves to test fill the next round's plate."""
    instance = design.instance
    if isinstance(retests, Mapping):
        if any(result not in (True, False, None) for result in retests.values()):
            raise InputError("retests: each result is True, False, or None where there is no valid one")
        return {instance.group([label], "retests")[0]: result for label, result in retests.items()}
    results: OwnTests = {}
    for path in [retests] if isinstance(retests, str | os.PathLike) else retests:
        notes: list[str] = []
        plate_map = None
        if by_well is not None:
            plate_map = _plate_map(design, by_well, "Retests", instance.group(diagnose(results).retest, "retests"))
        for i, result in read_calls(path, design, "person", options, plate_map, notes).items():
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
    target: str | Sequence[str] | None = None,
    control: str | Sequence[str] | None = None,
    no_amplification: str | float | None = None,
    by_well: int | None = None,
    encoding: str | None = None,
) -> Diagnosis:
    """Say who is infected, given the pools' results. For a screening design, say who to test alone.

    Args:
        design: A `Design`, or the path of its file.
        positive: The numbers of the positive pools, counted from 1.
        unknown: The pools with no valid result. All the others are negative.
        retests: The results of people's own tests: True or False by label, or the path of a filled sheet or an
            instrument's export, or several paths, one for each round.
        ct_cutoff: If those sheets hold Ct values, the highest that is positive.
        target: As in `read_results`, for those sheets.
        control: Likewise.
        no_amplification: Likewise.
        by_well: 96 or 384, to find people by their wells on each round's map. The rounds must be in order.
        encoding: Their code page, such as "cp1250".

    Returns:
        A `Diagnosis`. If its `explained` is false, test those in `retest` alone. `infected` relies on the model, and
        `not_cleared` holds every case without it. With `retests`, and for a screening design, everyone is in one of
        `infected`, which then needs a positive test of their own, `negative` and `retest`.

    Raises:
        InputError: If a pool does not exist, is named twice, or is both positive and unknown; or if a retest
            sheet cannot be read.

    Example:
        >>> found = fsep.design({"sets": [[], ["a"], ["b"], ["c"]]})
        >>> decode(found, [t for t, pool in enumerate(found.pools, 1) if "b" in pool]).infected
        ['b']
    """
    loaded = as_design(design)
    pools = list(positive), list(unknown)

    def diagnose(own_tests: OwnTests | None) -> Diagnosis:
        return kind_of(loaded.question).diagnose(loaded, *pools, own_tests)

    if retests is None:
        return diagnose(None)
    options = Options(_rules(ct_cutoff, no_amplification), target, control, encoding)
    return diagnose(_own_tests(loaded, retests, options, by_well, diagnose))
