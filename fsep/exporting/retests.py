"""The sheets of a retest round, and everyone's result so far."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from ..decoding.diagnosis import Diagnosis
from ..files.text import PathLike
from ..model.errors import log
from ..model.phrases import listing
from .earlier import check_retests
from .layout import Layout, warn_of_renamed_plates
from .plates import Rows, stacked
from .robots import robot_files
from .sheets import as_csv, as_xlsx, keep_filled
from .transfers import retest_plates, retesting
from .volumes import warn_of_misfit


def calls(layout: Layout, found: Diagnosis) -> Rows:
    positive, waiting = set(found.infected), set(found.retest)
    chances = found.probabilities or {}
    rows: Rows = [["person", "call", "probability"]]
    for label, name in zip(layout.design.people, layout.names):
        call = "positive" if label in positive else "still to test" if label in waiting else "negative"
        rows.append([name, call, float(f"{chances[label]:.3g}") if label in chances else ""])
    return rows


def retest_files(
    layout: Layout, found: Diagnosis, folder: PathLike, robots: Sequence[str] = ()
) -> Iterator[tuple[str, str | bytes]]:
    """Each retest takes its sample from where the design's own sheets put it."""
    design = layout.design
    waiting = design.instance.group(found.retest, "the diagnosis")
    tables = {"Calls": calls(layout, found)}
    if waiting:
        keep_filled(Path(folder, "retests.csv"), "Retests")
        keep_filled(Path(folder, "retests.xlsx"), "Retests")
        check_retests(layout, folder, robots)
        work = retesting(layout, waiting)
        programs = robot_files(work, robots)
        warn_of_renamed_plates(layout)
        warn_of_misfit(work)
        if unsampled := [layout.names[i] for i in waiting if i not in layout.source]:
            log.warning("in no pool, so take a sample and put it where the worklist says: %s", listing(unsampled))
        code = design.code
        sheet: Rows = [["design", "person", "plate", "well", "result"]]
        sheet += [[code, layout.names[i], *layout.place("Retests", k), ""] for k, i in enumerate(waiting)]
        worklist: Rows = [
            ["source_plate", "source_well", "destination_plate", "destination_well", "volume_ul", "person"]
        ]
        worklist += [[*move[:4], layout.shown_volume, move.person] for move in work.transfers]
        tables = {"Retests": sheet, "Worklist": worklist, "Plates": stacked(retest_plates(layout, waiting))} | tables
        yield "retests.csv", as_csv(sheet)
        yield "retest_worklist.csv", as_csv(worklist)
        yield "retest_plates.csv", as_csv(tables["Plates"])
        yield "retests.xlsx", as_xlsx(tables)
        yield from programs
    elif robots:
        log.warning("nobody is left to test, so there is no file for the robot")
    yield "calls.csv", as_csv(tables["Calls"])
