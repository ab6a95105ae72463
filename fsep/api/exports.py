"""A design's files for the bench."""

from __future__ import annotations

import os
from collections.abc import Sequence

from ..calling.run import Run
from ..checker.standards import standard_of
from ..decoding.diagnosis import Diagnosis, everyones_call
from ..files import designs
from ..files.text import PathLike
from ..model import design as plain
from ..model.errors import InputError
from ..model.results import Results
from .result_files import arranged
from .results import Bound


def require_sound(loaded: plain.Bound, name: str) -> None:
    if isinstance(loaded, plain.Design) and (flaw := standard_of(loaded).flaw(loaded)):
        raise InputError(f"{name}: its pools do not pass, so it was changed or damaged: {flaw}")


def _require_own(design: plain.Design, found: Diagnosis) -> None:
    if found.design not in ("", design.code):
        raise InputError(f"the diagnosis is not of this design, {design.code}, but of {found.design}")
    called = {*found.infected, *found.retest, *found.repeat, *(found.negative or ())}
    if (found.negative is not None or design.retest_rule) and called != set(design.people):
        raise InputError("the diagnosis is not of this design's people")


def export(
    design: Bound | PathLike,
    to: PathLike,
    *,
    format: str | Sequence[str] = (),
    plate: int = 96,
    source_plate: int | None = None,
    fill: str = "columns",
    source_fill: str = "columns",
    plate_map: PathLike | None = None,
    volume: float = 20,
    capacity: float | None = None,
    sample_volume: float | None = None,
    diagnosis: Diagnosis | None = None,
) -> list[str]:
    """Write pipetting sheets, plate maps, a worklist, a blank results sheet and a report; or a robot's file.

    Args:
        design: A `Design` or a `Bound`, or the path of its file.
        to: The folder to write in. It is made if it is missing.
        format: Any of "pools", "people", "matrix", "poolpy", "plates", "worklist", "results", "xlsx" and "html",
            which are "all" and the default; the robots "echo", "tecan", "opentrons" (a Flex) and "opentrons-ot2";
            and "dimacs", which is all that a bound has. No robot's file has run on a real instrument.
        plate: The wells in a plate of pools: 96 or 384.
        source_plate: The wells in a plate of samples: 96 or 384. By default `plate`; or for samples that came
            with their wells, the smallest size that has all those wells.
        fill: Whether pools and retests fill their plates by "columns" (A1, B1, ...) or by "rows" (A1, A2, ...).
        source_fill: The same for samples that came with no well.
        plate_map: The path of the lab's own map: a grid, or a table with the columns "pool" and "well".
        volume: The microlitres in one transfer. If they do not fit, a worklist is written with a warning, and a
            robot's file is refused. Either names a volume that fits.
        capacity: The microlitres that a pool's well holds. By default 360 in a plate of 96, 112 in one of 384,
            and 50 for an Echo.
        sample_volume: The microlitres in each sample, or for a retest round those left in it. By default its well
            is taken to be full.
        diagnosis: What `decode` gave. The sheets of its retest round are written instead, with everyone's call
            so far, and the files of any robots in `format`.

    Returns:
        The paths of the files written.

    Raises:
        InputError: If the pools are not those of a valid design, a filled results sheet would be overwritten,
            a robot cannot do the transfers, or a file cannot be written.

    Example:
        >>> export(fsep.design({"sets": [[], ["a"], ["b"]]}), ".", format="worklist")
        ['worklist.csv']
    """
    from ..exporting import folder
    from ..exporting.layout import Layout
    from ..exporting.retests import retest_files
    from ..exporting.robots import ROBOTS

    loaded = design if isinstance(design, Bound) else designs.read_bound(design)
    require_sound(loaded, "the design" if isinstance(design, Bound) else os.fspath(design))
    entries = [format] if isinstance(format, str) else format
    formats = [form for entry in entries for form in entry.split(",")] or ["all"]
    folder.require_known(formats)
    robots = [form for form in formats if form in ROBOTS]
    suits_retests = set(formats) <= {"all", *robots}
    if diagnosis is not None and not (suits_retests and isinstance(loaded, plain.Design)):
        raise InputError("a retest round's sheets are for a design, and take no --format but a robot's")
    if not isinstance(loaded, plain.Design):
        return folder.export_bound(loaded, to, formats)
    plates = arranged(loaded, plate, fill, plate_map)
    layout = Layout(loaded, plates, volume, source_plate, capacity, sample_volume, source_fill)
    if diagnosis is None and loaded.retest_rule and not loaded.rows and suits_retests:
        diagnosis = Run(loaded, Results.of(0, ())).diagnosis()  # Everyone is tested alone.
    if diagnosis is None:
        return folder.export(layout, to, formats)
    _require_own(loaded, diagnosis)
    return folder.write_all(to, retest_files(layout, everyones_call(loaded.instance, diagnosis), robots), layout)
