"""Contacts as a square table: the paper's matrix C, or an adjacency matrix."""

from __future__ import annotations

from typing import Any

from ..model.errors import InputError
from .cells import is_missing, number
from .contacts import Contact, network, unmirrored, weight_of
from .reading import STRENGTH, Reading
from .sheet import Line
from .table import Table


def square(table: Table) -> tuple[list[str], list[Line]] | None:
    """The people and rows of a square of numbers: one with the same names on two sides, or with an empty diagonal."""
    width = len(table.rows[0])
    if len(table.rows) not in (width, width + 1):
        return None
    rows = list(zip(table.lines, table.rows))
    names = [str(k + 1) for k in range(width)]
    corner, *across = table.rows[0]
    if across and across == [row[0] for row in table.rows[1:]] and number(corner) is None:
        rows = [(line, row[1:]) for line, row in rows[1:]]
        return (across, rows) if any(number(cell) is not None for _, row in rows for cell in row) else None
    if len(rows) == width + 1:
        names = table.rows[0]
        rows = rows[1:]
    numeric = all(not cell or number(cell) is not None for _, row in rows for cell in row)
    return (names, rows) if numeric and not any(number(row[k]) for k, (_, row) in enumerate(rows)) else None


def read_matrix(table: Table, reading: Reading, notes: list[str]) -> dict[str, Any]:
    reading.only(STRENGTH, "a connection matrix")
    if not (found := square(table)):
        raise InputError("a connection matrix must be a square of numbers with zeros on its diagonal")
    names, rows = found
    if len(set(names)) < len(names):
        raise InputError("the matrix names someone twice")
    entries = []
    for i, (line, row) in enumerate(rows):
        for j, cell in enumerate(row):
            both_zero = cell == "0" and rows[j][1][i] in ("0", "")
            if cell and not both_zero and not (i == j and is_missing(cell)):
                place = f"row {line}, column {j + 1}"
                entries.append(Contact(place, names[i], names[j], weight_of(cell, place)))
    contacts = unmirrored(entries, reading)
    notes.append("Read as a connection matrix.")
    # The paper's matrix holds probabilities. One of only 0 and 1 is more likely to say who knows whom.
    chances = reading.rate is None and any(c.weight != 1 for c in contacts if c.first != c.second)
    return network(names, contacts, "p" if chances else "the matrix", reading, notes)
