"""Files of an earlier export in the same folder, which must not be used together with files that contradict them."""

from __future__ import annotations

import csv
from collections.abc import Collection, Sequence
from pathlib import Path

from ..files.text import PathLike
from ..model.errors import InputError, log
from .layout import Layout
from .robots import ROBOTS
from .sheets import inert
from .transfers import RETEST_PREFIX

SHEET = "people.csv"


def _contradicts(layout: Layout, folder: PathLike) -> bool:
    """Whether the sheet there has other wells or pools. Its labels are passed over, since Excel may rewrite them."""
    try:
        with open(Path(folder, SHEET), encoding="utf-8-sig", newline="") as stream:
            header, *rows = csv.reader(stream)
    except (OSError, ValueError, csv.Error):
        return False
    own_header, *own_rows = layout.people()
    expected = [[str(inert(cell)) for cell in row[1:]] for row in own_rows]
    return header == own_header and [row[1:] for row in rows] != expected


def check_retests(layout: Layout, folder: PathLike, robots: Sequence[str]) -> None:
    if _contradicts(layout, folder):
        fault = (
            f"{Path(folder, SHEET)} has other wells or pools than this retest round. "
            "Give the design, the --plate and the --source-plate of that export, or name another folder"
        )
        if robots:
            raise InputError(fault)
        log.warning("%s", fault)
    for form, robot in ROBOTS.items():
        path = Path(folder, RETEST_PREFIX + robot.file)
        if form not in robots and path.is_file():
            log.warning("%s is left from an earlier export: if that was another round's, do not run it", path)


def check_pools(layout: Layout, folder: PathLike, sheets: Collection[str], robots: Sequence[str]) -> None:
    left = [Path(folder, robot.file) for form, robot in ROBOTS.items() if form not in robots]
    left = [path for path in left if path.is_file()]
    if not (robots or left) or not _contradicts(layout, folder):
        return
    if robots and "people" not in sheets:
        raise InputError(
            f"{Path(folder, SHEET)} has other wells or pools than the robot would use. "
            "Add `all` to --format to write the sheets again, or name another folder"
        )
    for path in left:
        log.warning("%s is left from an export with other wells or pools: do not run it with these sheets", path)
