"""Which row of a table names its columns, if any does."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...model.choices import ask
from ...model.phrases import counted, quoted
from ..reading import Reading
from .cells import has_digit, is_missing, key, number
from .column_names import ENDS, GROUP, ID_HEADER, ID_KEYS, NOT_GROUP, ROLES
from .table import Table

SAMPLED_ROWS = 200


def is_known_name(cell: str) -> bool:
    usual = ID_HEADER.search(cell) or GROUP.search(key(cell)) or NOT_GROUP.fullmatch(key(cell))
    return bool(usual) and not has_digit(cell)


def stands_out(table: Table) -> bool:
    """Whether the first row has a word where all the rows below have numbers, or labels with digits."""
    body = [row for row in table.rows[1:SAMPLED_ROWS] if row != table.rows[0]]
    for c, name in enumerate(table.rows[0]):
        cells = [row[c].removesuffix("%") for row in body if row[c]]
        if is_missing(name) or not cells or number(name.removesuffix("%")) is not None:
            continue
        if all(number(cell) is not None for cell in cells) or (not has_digit(name) and all(map(has_digit, cells))):
            return True
    return False


def _names_columns(row: list[str]) -> bool:
    keys = set(map(key, row))
    if not (keys & ID_KEYS or any(keys.issuperset(ends) for ends in ENDS)):
        return False
    names = list(filter(None, row))
    return len(set(names)) == len(names) and not any(number(cell) is not None or len(cell) == 1 for cell in row[:2])


def is_data(rows: list[list[str]]) -> bool:
    """Whether the first of these rows is like the others: a cell comes again below, or nearly, as 'Class A' does."""

    def pattern(cell: str) -> str:
        group = GROUP.search(cell.casefold())
        return f"{group[0]} ..." if group and " " in cell else re.sub(r"\d+", "0", cell)

    first = list(map(pattern, rows[0]))
    below = (row for row in rows[1:SAMPLED_ROWS] if row != rows[0])
    return any(cell and pattern(cell) == top for row in below for cell, top in zip(row, first))


def _candidates(table: Table) -> Iterator[int]:
    """The rows that could be the header: up to where two full rows show that the table has begun."""
    yield 0
    if all(table.rows[0]) and not ID_KEYS.isdisjoint(map(key, table.rows[0])):
        return
    for k in range(1, len(table.rows) - 1):
        if k > 1 and all(table.rows[k - 1]) and all(table.rows[k - 2]):
            return
        yield k


def _flagged_row(table: Table, reading: Reading) -> int | None:
    """The first row that has the columns which the flags name."""
    flags = (reading.id, reading.groups, reading.spread, reading.source, reading.target, reading.weight)
    entries = [entry.partition("=")[0] for text in flags if isinstance(text, str) for entry in re.split("[,+]", text)]
    entries = [entry for entry in entries if key(entry) and not entry.strip().isdecimal()]
    for k in _candidates(table) if entries else ():
        keys = set(map(key, table.rows[k]))
        if all(key(entry) in keys or keys.issuperset(map(key, entry.split("/"))) for entry in entries):
            return 0 if is_data(table.rows[k : k + SAMPLED_ROWS]) else k
    return None


def _likely_row(table: Table) -> int:
    first = table.rows[0]
    for k in _candidates(table) if len(first) > 1 else ():
        row = table.rows[k]
        if not _names_columns(row):
            continue
        if k == 0 or is_data(table.rows[k : k + SAMPLED_ROWS]):
            return 0
        known = [cell for cell in row if is_known_name(cell) or key(cell) in ID_KEYS]
        if len(known) == 1 and key(known[0]) in ROLES and all(first) and not stands_out(table.below(k)):
            raise ask(
                f"row {table.lines[0]} could be the header, but so could row {table.lines[k]}, with {quoted(known[0])}",
                [(f"it is row {table.lines[0]}", {"id": first[0]}), (f"it is row {table.lines[k]}", {"id": known[0]})],
            )
        return k
    return 0


def from_header(table: Table, reading: Reading, notes: list[str]) -> Table:
    """The table without the rows above its header, where those are as wide as a table's."""
    top = _flagged_row(table, reading)
    if top is None:
        top = 0 if reading.names_roster_columns else _likely_row(table)
    if top:
        skipped = f"row {table.lines[0]}" if top == 1 else counted(top, "row")
        notes.append(f"Skipped {skipped}, above the header.")
    return table.below(top) if top else table


def reference(table: Table, column: int) -> str:
    """How a flag names this column."""
    name = table.rows[0][column]
    plain = key(name) and not re.search("[,+=/]", name) and list(map(key, table.rows[0])).count(key(name)) == 1
    return name if plain else str(column + 1)
