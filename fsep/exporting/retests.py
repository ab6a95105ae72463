"""The sheets of a retest round, and everyone's result so far."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from ..decoding.diagnosis import Diagnosis
from ..files.text import PathLike
from .layout import Layout, Rows
from .sheets import as_csv, as_xlsx, keep_filled


def _calls(layout: Layout, found: Diagnosis) -> Rows:
    positive, waiting = set(found.infected), set(found.retest)
    chances = found.probabilities or {}
    rows: Rows = [["person", "call", "probability"]]
    for label, name in zip(layout.design.people, layout.names):
        call = "positive" if label in positive else "still to test" if label in waiting else "negative"
        rows.append([name, call, float(f"{chances[label]:.3g}")])
    return rows


def retest_files(layout: Layout, found: Diagnosis, folder: PathLike) -> Iterator[tuple[str, str | bytes]]:
    """Each retest takes its sample from where the design's own sheets put it."""
    design = layout.design
    waiting = design.instance.group(found.retest, "the diagnosis")
    wells = {i: layout.place("Retests", k) for k, i in enumerate(waiting)}
    tables = {"Calls": _calls(layout, found)}
    if waiting:
        keep_filled(Path(folder, "retests.csv"), "Retests")
        keep_filled(Path(folder, "retests.xlsx"), "Retests")
        sheet: Rows = [["design", "person", "plate", "well", "result"]]
        worklist: Rows = [
            ["source_plate", "source_well", "destination_plate", "destination_well", "volume_ul", "person"]
        ]
        code = design.code
        for i, well in wells.items():
            sheet.append([code, layout.names[i], *well, ""])
            worklist.append([*layout.source[i], *well, layout.shown_volume, layout.names[i]])
        plates = layout.maps_of("Retests", [layout.names[i] for i in waiting])
        tables = {
            "Retests": sheet,
            "Worklist": worklist,
            "Plates": [row for plate in plates for row in [*plate, []]],
        } | tables
        yield "retests.csv", as_csv(sheet)
        yield "retest_worklist.csv", as_csv(worklist)
        yield "retest_plates.csv", as_csv(tables["Plates"])
        yield "retests.xlsx", as_xlsx(tables)
    yield "calls.csv", as_csv(tables["Calls"])
