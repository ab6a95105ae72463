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
from .layout import Layout
from .report import report
from .sheets import as_csv, as_xlsx, keep_filled

BENCH = ("pools", "people", "matrix", "poolpy", "plates", "worklist", "results", "xlsx", "html")
FORMATS = (*BENCH, "dimacs")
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
    else:
        for name in ("poolpy", "poolpy_key") if form == "poolpy" else (form,):
            yield f"{name}.csv", as_csv(getattr(layout, name)())


def export(bound: Bound, folder: PathLike, formats: Sequence[str], wells: int = 96, volume: float = 20) -> list[str]:
    """Write the files and return their paths. With no `formats`, all that a lab can use."""
    if unknown := [form for form in formats if form not in FORMATS]:
        raise InputError(f"--format: there is no {unknown[0]!r}; the formats are {listing(FORMATS)}")
    wanted = list(dict.fromkeys(formats or (BENCH if isinstance(bound, Design) else ["dimacs"])))
    sources: list[Iterator[tuple[str, str | bytes]]] = []
    if "dimacs" in wanted:
        sources.append(proof_files(bound))
    if bench := [form for form in wanted if form in BENCH]:
        if not isinstance(bound, Design):
            raise InputError("a bound has no pools; it exports as dimacs only")
        layout = Layout(bound, wells, volume)
        for form in bench:
            if _too_large(bound, form):
                if formats:
                    raise InputError(f"the design is too large for the format {form}")
                log.warning("the design is too large for the format %s, which is left out", form)
                continue
            if form in FILLED_IN:
                keep_filled(Path(folder, FILLED_IN[form]), "Results")
            sources.append(_bench_files(layout, form))
    return write_all(folder, chain(*sources))


def write_all(folder: PathLike, files: Iterable[tuple[str, str | bytes]]) -> list[str]:
    written = []
    for name, content in files:
        with about(folder):
            Path(folder).mkdir(parents=True, exist_ok=True)
        write(Path(folder, name), content)
        written.append(str(Path(folder, name)))
    return written
