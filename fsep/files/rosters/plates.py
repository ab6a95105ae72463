"""Samples where they stand: grids of a plate, and a roster's columns of plates and wells."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import compress
from string import ascii_uppercase
from typing import Any, NamedTuple

from ...model.errors import InputError
from ...model.instance import NOT_TESTED
from ...model.phrases import counted, listing, quoted
from ...model.wells import WELLS_KEY, well_name
from ..reading import Reading
from ..tables.cells import is_error, is_missing, key
from ..tables.column_names import PLATE, POSITIONS, WELLS
from ..tables.sheet import Line
from ..tables.table import Table
from .left_out import marked_id, sift

LETTERS = frozenset(ascii_uppercase + ascii_uppercase.lower())
SURELY_A_PLATE = 6  # Numbered columns in a row.
COLUMN = re.compile(r"(?:col(?:umn)?[ _.]?)?([0-9]{1,2})", re.IGNORECASE)
CORNERS = re.compile(r"|(sample|well|row|col|column|plate|layout|map|id|name|barcode)+s?")


class Placement(NamedTuple):
    label: str
    plate: str
    well: str  # As written.
    line: int


class Grid(NamedTuple):
    name: str
    cells: list[tuple[str, str, int]]  # A cell's text, its well and its row.
    used: set[tuple[int, int]]  # By row and column, the borders included.


def by_plate(placements: list[Placement]) -> dict[str, dict[str, str]]:
    """The wells as an instance file has them."""
    plates: dict[str, dict[str, str]] = {}
    first: dict[str, Placement] = {}
    for label, plate, written, line in placements:
        if (well := well_name(written)) is None:
            raise InputError(f"row {line}: {quoted(written)} is not a well from A1 to P24")
        earlier = first.setdefault(label, Placement(label, plate, well, line))
        if (earlier.plate, earlier.well) != (plate, well):
            raise InputError(
                f"row {line}: {quoted(label)} is in {well} of {quoted(plate)} and also in {earlier.well} of "
                f"{quoted(earlier.plate)}; keep the one well that the sample is to be drawn from"
            )
        other = plates.setdefault(plate, {}).setdefault(well, label)
        if other != label:
            raise InputError(
                f"rows {first[other].line} and {line}: {well} of {quoted(plate)} holds both {quoted(other)} and "
                f"{quoted(label)}; if these are two plates, tell them apart in a column named 'plate'"
            )
    return plates


def _well_columns(table: Table, rows: list[Line], has_plate: bool, notes: list[str]) -> list[int]:
    """One column of wells, or a column of row letters and one of numbers. A few bad cells are mistakes in it."""
    candidates = [[table.find([name])] for name in WELLS + POSITIONS]
    if has_plate:
        candidates.append([table.find(["row"]), table.find(["column", "col"])])
    doubts = []
    for k, found in enumerate(candidates):
        columns = [c for c in found if c is not None]
        if len(columns) < len(found):
            continue
        cells = [cell for _, row in rows if not is_missing(cell := "".join(row[c] for c in columns))]
        wells = sum(well_name(cell) is not None for cell in cells)
        if cells and 2 * wells >= len(cells) and (k < len(WELLS) or has_plate):
            return columns
        if cells and (k < len(WELLS) or has_plate):
            doubts.append(table.rows[0][columns[0]])
    if doubts:
        notes.append(f"Warning: the column {quoted(doubts[0])} does not hold wells such as B7, so none are kept.")
    return []


def roster_wells(table: Table, rows: list[Line], ids: list[str], notes: list[str]) -> tuple[list[int], dict[str, Any]]:
    """The columns that say where the samples are, and what they add to the instance."""
    plates = [c for c, name in enumerate(table.rows[0]) if PLATE.fullmatch(key(name))]
    columns = _well_columns(table, rows, bool(plates), notes)
    if not columns:
        return plates, {}
    # A robot finds a plate by its barcode.
    plate = min(plates, key=lambda c: "barcode" not in key(table.rows[0][c]), default=None)
    placements = []
    for label, (line, row) in zip(ids, rows):
        if is_missing(well := "".join(row[c] for c in columns)):
            continue
        if plate is not None and is_missing(row[plate]):
            raise InputError(f"row {line} has the well {quoted(well)} but no plate")
        placements.append(Placement(label, "Plate 1" if plate is None else row[plate], well, line))
    found = by_plate(placements)
    used = columns if plate is None else [plate, *columns]
    names = listing(quoted(table.rows[0][c]) for c in used)
    notes.append(f"Samples keep their wells, on {counted(len(found), 'plate')}, from {names}.")
    placed = {placement.label for placement in placements}
    if unplaced := [label for label in dict.fromkeys(ids) if label not in placed]:
        notes.append(f"Warning: no well is given for {listing(unplaced, 6)}.")
    return used, {WELLS_KEY: found}


def _column_number(cell: str) -> int | None:
    found = COLUMN.fullmatch(cell)
    return int(found[1]) if found else None


def _numbered_runs(row: list[str]) -> Iterator[range]:
    """The columns of each stretch such as 1, 2, 3 that could head a grid."""
    numbers = list(map(_column_number, row))
    start = 0
    while start < len(row):
        first = numbers[start]
        stop = start + 1
        while first is not None and stop < len(row) and numbers[stop] == first + stop - start:
            stop += 1
        if stop - start >= (2 if first == 1 else 3):
            yield range(start, stop)
        start = stop


def _title(lines: list[Line], k: int, columns: range) -> tuple[str, set[tuple[int, int]]]:
    """A plate's name from the row above its grid, and the cells that hold it."""
    line, row = lines[k - 1] if k else (0, [])
    cells = {c: row[c] for c in range(columns.start - 1, min(columns.stop, len(row))) if row[c]}
    text = " ".join(cells.values())
    if len(cells) > 2 or not re.search(r"plate|rack|box", text, re.IGNORECASE) or CORNERS.fullmatch(key(text)):
        return "", set()
    if LETTERS.intersection(row[columns.start - 1 : columns.start]):  # The last row of the grid above.
        return "", set()
    return re.sub(r"(?i)^(plate|rack|box)( ?(id|name|barcode))?\s*:\s*", "", text), {(line, c) for c in cells}


def _grid(lines: list[Line], k: int, run: range) -> Grid | None:
    top, header = lines[k]
    numbers = [str(_column_number(header[c])) for c in run]
    corner = header[run.start - 1] if run.start else ""
    columns = run if run.start else range(1, run.stop + 1)  # R writes no cell in the corner.
    if corner in LETTERS and corner.upper() <= "P":
        return None
    name, used = _title(lines, k, columns)
    used |= {(top, c) for c in range(max(run.start - 1, 0), run.stop)}
    cells = []
    letters = [""]
    for line, row in lines[k + 1 : k + 1 + len(ascii_uppercase)]:
        letter = "".join(row[columns.start - 1 : columns.start]).upper()
        if letter not in LETTERS or letter <= letters[-1]:
            break
        letters.append(letter)
        cells += [(cell, letter + n, line) for n, cell in zip(numbers, row[columns.start : columns.stop]) if cell]
        used |= {(line, c) for c in range(columns.start - 1, columns.stop)}
    if len(letters) == 1:
        return None
    if letters[1] + numbers[0] != "A1" and len(run) < SURELY_A_PLATE:  # A patch of a plate needs more to show for it.
        samples = [text for text, _, _ in cells if not is_missing(text)]
        if not CORNERS.fullmatch(key(corner)) or len(set(samples)) < len(samples):
            return None
    return Grid(name if CORNERS.fullmatch(key(corner)) else corner, cells, used)


def _turned_grid(lines: list[Line]) -> list[Grid]:
    """A plate with its letters across and its numbers down."""
    for k, (top, header) in enumerate(lines[:5]):
        letters = "".join(header[1:]).upper()
        if len(letters) < 4 or list(filter(None, header[1:])) != list(ascii_uppercase[: len(letters)]):
            continue
        rows = [(line, row) for n, (line, row) in enumerate(lines[k + 1 : k + 50], 1) if row[0] == str(n)]
        cells = [
            (cell, letter + row[0], line) for line, row in rows for letter, cell in zip(header[1:], row[1:]) if cell
        ]
        used = {(line, c) for line, _ in [(top, header), *rows] for c in range(len(letters) + 1)}
        if rows and 2 * len({text for text, _, _ in cells}) > len(cells):
            return [Grid("" if CORNERS.fullmatch(key(header[0])) else header[0], cells, used)]
    return []


def find_grids(lines: list[Line]) -> list[Grid]:
    """Numbers across and letters down. Small grids count only if they are most of the file, not a roster's accident."""
    grids = []
    wide = False
    for k, (_, row) in enumerate(lines[:-1]):
        if LETTERS.isdisjoint(lines[k + 1][1]):
            continue
        for run in _numbered_runs(row):
            if grid := _grid(lines, k, run):
                grids.append(grid)
                wide = wide or len(run) >= SURELY_A_PLATE
    grids = grids or _turned_grid(lines)
    if grids and not wide:
        covered = sum(len(grid.used) for grid in grids)
        if 2 * covered < sum(len(row) - row.count("") for _, row in lines if len(row) - row.count("") > 2):
            return []
    return grids


def _beside(lines: list[Line], used: set[tuple[int, int]]) -> list[str]:
    """A note on the cells that are in no grid. A lettered row among them is a part of one that broke off."""
    others = []
    for line, row in lines:
        cells = [cell for c, cell in enumerate(row) if cell and (line, c) not in used]
        if len(cells) > 1 and cells[0] in LETTERS:
            raise InputError(f"row {line}: the plate's row {cells[0]} does not follow on from a grid above it")
        others += [cell for cell in cells if not cell.startswith("Design fsep-")]  # Which ends our own maps.
    return [f"Warning: left out, as not in a grid: {listing(map(quoted, others), 6)}."] if others else []


def read_grids(sheets: dict[str, list[Line]], reading: Reading, notes: list[str]) -> dict[str, Any]:
    """Unrelated samples, each in its well. A sheet's name, if it has one, names a plate that has no other."""
    placements = []
    tubes = []
    empty = []
    names: dict[str, None] = {}
    for sheet, lines in sheets.items():
        grids = find_grids(lines)
        if not grids:
            raise InputError("a plate's grid has 1, 2, 3 across the top and A, B, C down the side, and none is here")
        for grid in grids:
            name = grid.name or sheet or f"Plate {len(names) + 1}"
            if name in names:
                name += f" ({len(names) + 1})"
            names[name] = None
            for text, well, line in grid.cells:
                if is_error(text):
                    raise InputError(f"row {line}: the well {well} holds the error {text}")
                if is_missing(text) and text not in (reading.keep or "").split(","):
                    empty.append(f"{quoted(text)} in {well}")
                else:
                    tubes.append(marked_id(text, well if len(names) == 1 else f"{well} of {name}"))
                    placements.append(Placement(text, name, well, line))
        used = set().union(*(grid.used for grid in grids))
        notes += _beside(lines, used)
    sifting: list[str] = []
    pooled, not_tested = sift(tubes, reading, sifting)
    placements = list(compress(placements, pooled))
    plates = by_plate(placements)
    people = list(dict.fromkeys(placement.label for placement in placements))
    notes.append(
        f"Plate grid: {counted(len(people), 'sample')}, each keeping its well, on {listing(map(quoted, plates), 6)}. "
        "They are taken as unrelated; a roster with the columns 'plate' and 'well' can give groups too."
    )
    notes += sifting
    if empty:
        notes.append(f"Left out, as missing values: {listing(empty, 6)}.")
    alone = [{"p": 1, "clusters": [[label] for label in people]}]
    return {"people": people, "formations": alone, WELLS_KEY: plates, NOT_TESTED: not_tested}
