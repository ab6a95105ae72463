"""Contacts as a square table: the paper's matrix C, or an adjacency matrix."""

from __future__ import annotations

from typing import Any

from ...model.errors import InputError
from ...model.phrases import quoted
from ..reading import STRENGTH, Reading
from ..tables.cells import is_missing, number
from ..tables.sheet import Line
from ..tables.table import Table
from .weights import Contact, network, unmirrored, weight_of


def _is_labelled(table: Table) -> bool:
    """Whether most names down the side are along the top too, with numbers between them."""
    corner, *across = map(str.casefold, table.rows[0])
    if number(corner) is not None or len(table.rows) > 2 * len(across) + 1:
        return False
    shared = set(across).intersection(row[0].casefold() for row in table.rows[1:] if row[0])
    cells = [cell for row in table.rows[1:] for cell in row[1:] if not is_missing(cell)]
    numeric = 2 * sum(number(cell) is not None for cell in cells[:1000]) > len(cells[:1000])
    return numeric and len(shared) > 1 and 2 * len(shared) > max(len(across), len(table.rows) - 1)


def _by_labels(table: Table) -> tuple[list[str], list[Line]]:
    """The people down the side, and their rows with the columns in the same order."""
    names = [row[0] for row in table.rows[1:]]
    down, across = names, table.rows[0][1:]
    if set(down) != set(across):
        down, across = ([name.casefold() for name in side] for side in (down, across))
    if odd := sorted(set(down) ^ set(across)):
        raise InputError(f"a connection matrix has the same people on both sides, but one lacks {quoted(odd[0])}")
    columns = {name: c for c, name in enumerate(across, 1)}
    if len(columns) < max(len(down), len(across)):
        raise InputError("the matrix names someone twice")
    return names, [(line, [row[columns[name]] for name in down]) for line, row in zip(table.lines[1:], table.rows[1:])]


def square(table: Table) -> tuple[list[str], list[Line]] | None:
    """The people and rows of a square of numbers: one with the same names on two sides, or with an empty diagonal."""
    if _is_labelled(table):
        return _by_labels(table)
    width = len(table.rows[0])
    if len(table.rows) not in (width, width + 1):
        return None
    rows = list(zip(table.lines, table.rows))[-width:]
    names = table.rows[0] if len(table.rows) > width else [str(k + 1) for k in range(width)]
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
                place = f"row {line}, under {quoted(names[j])}"
                entries.append(Contact(place, names[i], names[j], weight_of(cell, place)))
    contacts = unmirrored(entries, reading)
    notes.append("Read as a connection matrix.")
    # The paper's matrix holds probabilities. One of only 0 and 1 is more likely to say who knows whom.
    chances = reading.rate is None and any(c.weight != 1 for c in contacts if c.first != c.second)
    return network(names, contacts, "p" if chances else "the matrix", reading, notes)
