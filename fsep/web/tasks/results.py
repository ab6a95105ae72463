"""From the pools' results, and any retests, to everyone's call."""

from __future__ import annotations

from typing import Any, NamedTuple

from ...api.results import Design
from ...api.using import PoolResults, decode, read_results
from ...calling.reasons import pools_line
from ...decoding.diagnosis import Diagnosis, everyones_call
from ...exporting.plates import Rows
from ...exporting.retests import calls
from ...exporting.sheets import as_csv
from ...kinds import kind_of
from ..child import Context
from ..files import File
from .designs import design_in


class Calls(NamedTuple):
    pools: PoolResults
    headline: str
    modelled: Diagnosis | None  # What the model makes of the pools alone, for a design that names cases by it.
    diagnosis: Diagnosis  # Everyone is positive, negative or still to test.
    caveats: list[str]  # What a negative call rests on.
    table: Rows
    file: File


def _calls(design: Design, pools: PoolResults, found: Diagnosis) -> Calls:
    kind = kind_of(design.question)
    modelled = None
    if found.negative is None:
        modelled = found if kind.names_cases else None
    found = everyones_call(design.instance, found)
    table = calls(design, found)
    sheet = as_csv(table)
    headline = pools_line(pools.positive, pools.unknown, design.tests)
    return Calls(pools, headline, modelled, found, kind.negative_lines(design, found), table, File("calls.csv", sheet))


def from_ticks(context: Context, file: File, pools: PoolResults) -> Calls:
    design = design_in(context, file)
    return _calls(design, pools, decode(design, pools))


def from_sheet(context: Context, file: File, sheet: File, reading: dict[str, Any]) -> Calls:
    design = design_in(context, file)
    with context.scratch.holding(sheet) as folder:
        pools = read_results(design, folder / sheet.name, **reading)
    return _calls(design, pools, decode(design, pools))


def with_retests(
    context: Context, file: File, pools: PoolResults, sheets: tuple[File, ...], reading: dict[str, Any]
) -> Calls:
    design = design_in(context, file)
    with context.scratch.holding(*sheets) as folder:
        paths = [folder / sheet.name for sheet in sheets]
        found = decode(design, pools, retests=paths, **reading)
    return _calls(design, pools, found)
