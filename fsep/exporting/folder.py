"""Write a design's files for the bench, and a bound's for a proof checker."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

from ..files.text import PathLike, about
from ..files.writing import write
from ..kinds.summary import summarize
from ..model.design import Bound, Design
from ..model.errors import InputError, log
from ..model.phrases import listing
from .dimacs import proof_files
from .earlier import check_pools
from .layout import Layout, warn_of_renamed_plates
from .poolpy import poolpy_name
from .report import report
from .robots import ROBOTS, robot_files
from .sheets import as_csv, as_xlsx, keep_filled
from .transfers import pooling
from .volumes import warn_of_misfit

BENCH = ("pools", "people", "matrix", "poolpy", "plates", "worklist", "results", "xlsx", "html")
FORMATS = (*BENCH, *ROBOTS, "dimacs")
FILLED_IN = {"results": "results.csv", "xlsx": "design.xlsx"}
MOST_CELLS, MOST_XLSX_ROWS = 20_000_000, 200_000


def _too_large(design: Design, form: str) -> bool:
    if form == "xlsx":
        return max(len(design.people), sum(map(len, design.rows))) > MOST_XLSX_ROWS
    return form in ("matrix", "poolpy") and design.tests * len(design.people) > MOST_CELLS


def _bench_files(layout: Layout, form: str) -> Iterator[tuple[str, str | bytes]]:
    design = layout.design
    if form == "html":
        yield "report.html", report(layout)
    elif form == "xlsx":
        sheets = {
            name.title(): getattr(layout, name)() for name in ("pools", "people", "plates", "worklist", "results")
        }
        if design.tests * len(design.people) <= MOST_XLSX_ROWS:
            sheets["Matrix"] = layout.matrix()
        yield (
            "design.xlsx",
            as_xlsx(sheets | {"About": [[line] for line in summarize(design).split("\nPool 1:")[0].splitlines()]}),
        )
    elif form == "poolpy":
        matrix = as_csv(layout.poolpy())
        yield "poolpy.csv", matrix
        yield "poolpy_key.csv", as_csv(layout.poolpy_key())
        yield poolpy_name(design), matrix
    else:
        yield f"{form}.csv", as_csv(getattr(layout, form)())


def require_known(formats: Sequence[str]) -> None:
    if unknown := [form for form in formats if form not in ("all", *FORMATS)]:
        raise InputError(f"--format: there is no {unknown[0]!r}; the formats are {listing(FORMATS, None)}")


def export_bound(bound: Bound, folder: PathLike, formats: Sequence[str]) -> list[str]:
    if set(formats) - {"all", "dimacs"}:
        raise InputError("a bound has no pools; it exports as dimacs only")
    return write_all(folder, proof_files(bound))


def _sheet_formats(design: Design, formats: Sequence[str]) -> list[str]:
    """Those that are named must be written; of the rest of "all", those that can be."""
    chosen = []
    for form in BENCH if "all" in formats else dict.fromkeys(form for form in formats if form in BENCH):
        if not _too_large(design, form):
            chosen.append(form)
        elif form in formats:
            raise InputError(f"the design is too large for the format {form}")
        else:
            log.warning("the design is too large for the format %s, which is left out", form)
    return chosen


def export(layout: Layout, folder: PathLike, formats: Sequence[str]) -> list[str]:
    """Write the files and return their paths. What a robot cannot do is refused before any is written."""
    sheets = _sheet_formats(layout.design, formats)
    robots = [form for form in formats if form in ROBOTS]
    for form in sheets:
        if form in FILLED_IN:
            keep_filled(Path(folder, FILLED_IN[form]), "Results")
    check_pools(layout, folder, sheets, robots)
    programs = robot_files(pooling(layout), robots) if robots else []
    if sheets or robots:
        warn_of_renamed_plates(layout)
    if "worklist" in sheets or "xlsx" in sheets:
        warn_of_misfit(pooling(layout))
    proofs = proof_files(layout.design) if "dimacs" in formats else ()
    return write_all(folder, chain(proofs, *(_bench_files(layout, form) for form in sheets), programs))


def write_all(folder: PathLike, files: Iterable[tuple[str, str | bytes]], layout: Layout | None = None) -> list[str]:
    written = []
    for name, content in files:
        with about(folder):
            Path(folder).mkdir(parents=True, exist_ok=True)
        write(Path(folder, name), content)
        written.append(str(Path(folder, name)))
    return written
