"""A design's files for the bench."""

from __future__ import annotations

import os
from collections.abc import Sequence

from ..checker.standards import standard_of
from ..decoding.diagnosis import Diagnosis
from ..files import designs
from ..files.text import PathLike
from ..kinds import kind_of
from ..model import design as plain
from ..model.errors import InputError
from .results import Bound


def export(
    design: Bound | PathLike,
    to: PathLike,
    *,
    format: str | Sequence[str] = (),
    plate: int = 96,
    volume: float = 20,
    diagnosis: Diagnosis | None = None,
) -> list[str]:
    """Write pipetting sheets, plate maps, a worklist, a blank results sheet and a report.

    Args:
        design: A `Design` or a `Bound`, or the path of its file.
        to: The folder to write in. It is made if it is missing.
        format: Any of "pools", "people", "matrix", "poolpy", "plates", "worklist", "results", "xlsx", "html"
            and "dimacs". By default all but the last, and for a bound the last alone.
        plate: The wells in a plate: 96 or 384.
        volume: The microlitres in one transfer.
        diagnosis: What `decode` gave for a screening design. The sheets of its retest round are written instead,
            with everyone's call so far.

    Returns:
        The paths of the files written.

    Raises:
        InputError: If the pools are not those of a valid design, a filled results sheet would be overwritten,
            or a file cannot be written.

    Example:
        >>> export(fsep.design({"sets": [[], ["a"], ["b"]]}), ".", format="worklist")
        ['worklist.csv']
    """
    from ..exporting import folder
    from ..exporting.layout import Layout
    from ..exporting.retests import retest_files

    loaded = design if isinstance(design, Bound) else designs.read_bound(design)
    if isinstance(loaded, plain.Design) and (flaw := standard_of(loaded).flaw(loaded)):
        name = "the design" if isinstance(design, Bound) else os.fspath(design)
        raise InputError(f"{name}: its pools do not pass, so it was changed or damaged: {flaw}")
    entries = [format] if isinstance(format, str) else format
    formats = [form for entry in entries for form in entry.split(",") if form != "all"]
    if diagnosis is None and isinstance(loaded, plain.Design) and loaded.retest_rule and not (loaded.rows or formats):
        diagnosis = kind_of(loaded.question).diagnose(loaded, (), (), None)  # Everyone is tested alone.
    if diagnosis is None:
        return folder.export(loaded, to, formats, plate, volume)
    if formats or not (isinstance(loaded, plain.Design) and loaded.retest_rule):
        raise InputError("a retest round's sheets are for a design made with --prevalence, and take no --format")
    if set(diagnosis.probabilities or ()) != set(loaded.people):
        raise InputError("the diagnosis is not of this design's people")
    return folder.write_all(to, retest_files(Layout(loaded, plate, volume), diagnosis, to))
