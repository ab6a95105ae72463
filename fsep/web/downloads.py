"""The files that a piece of work offers, and what each is for."""

from __future__ import annotations

from ..exporting.earlier import MANIFEST
from ..exporting.robots import ROBOTS
from .files import File
from .work import Work

PURPOSES = {
    "worklist.csv": "every transfer, in order: pipette from this",
    "results.csv": "blank, for the pools' results",
    "report.html": "the design, its model and its plates, to print",
    "design.xlsx": "these sheets in one workbook",
    "pools.csv": "who is in each pool",
    "people.csv": "each person's well and pools",
    "plates.csv": "the plate maps",
    "matrix.csv": "people against pools, as 0 and 1",
    "retests.csv": "blank, for the retests' results",
    "retest_worklist.csv": "every transfer, in order: pipette from this",
    "retest_plates.csv": "the plate maps",
    "retests.xlsx": "these sheets in one workbook",
    "calls.csv": "everyone's call so far",
    MANIFEST: "which files belong together, and to which design",
}
FOR_ROBOT = "for the robot"


def purpose(file: File) -> str:
    if any(robot in file.name for robot in ROBOTS):
        return FOR_ROBOT
    return PURPOSES.get(file.name, "for PoolPy")


def _by_use(files: list[File]) -> list[File]:
    order = {name: k for k, name in enumerate(PURPOSES)}
    return sorted(files, key=lambda file: -1 if purpose(file) == FOR_ROBOT else order.get(file.name, len(order)))


def downloads(work: Work) -> dict[str, list[File]]:
    """By group. An address picks a file by its place in one, never by a name."""
    groups = {"sheets": list(work.retest_sheets)}
    if work.people:
        groups["people"] = list(work.people.files)
    if work.design and work.design.result:
        groups["design"] = list(work.found.files)
    if work.bench and work.bench.result:
        groups["pools"] = _by_use(work.bench.result.files)
    if work.latest:
        groups["calls"] = [work.latest.calls.result.file]
    if work.latest and work.latest.sheets.result:
        groups["retests"] = _by_use(work.latest.sheets.result.files)
    return groups
