"""One sheet of a workbook, whatever its format: its cells as text, and what a plain reading of them would miss."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Protocol

from ...model.phrases import counted, listing
from ...model.sizes import limit, within

Line = tuple[int, list[str]]
WIDEST = 16_384  # Columns, in Excel and LibreOffice.
EXACT_BELOW = 10**15  # Spreadsheets keep 15 digits.


class Tally:
    """What a workbook has unfolded into so far. A few bytes can repeat a cell a billion times."""

    def __init__(self) -> None:
        self.cells = 0
        self.characters = 0
        self.most_cells = limit("cells in a table")
        self.most_characters = limit("bytes once unpacked")

    def add(self, cells: int, characters: int) -> None:
        self.cells += cells
        self.characters += characters
        if self.cells > self.most_cells or self.characters > self.most_characters:
            within(self.cells, "cells in a table")
            within(self.characters, "bytes once unpacked")


def column_letters(column: int) -> str:
    """
    >>> column_letters(0), column_letters(27)
    ('A', 'AB')
    """
    higher, last = divmod(column, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + last)


@dataclass
class Sheet:
    """Rows count from 1, as the user sees them, and columns from 0."""

    lines: list[Line] = field(default_factory=list)  # Without blank rows.
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # The first row, the last row and the column.
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    unsaved: list[tuple[int, int]] = field(default_factory=list)  # Formulas with no value: the row and the column.
    rounded: list[tuple[int, int]] = field(default_factory=list)  # Whole numbers too long to have kept their digits.

    def text_of(self, value: Any, number_format: str | None, line: int, column: int) -> str:
        """A label as the sheet shows it; a measurement with all its digits."""
        if value is None:
            return ""
        if type(value) in (int, float) and abs(value) >= EXACT_BELOW:
            self.rounded.append((line, column))
            return str(value)
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if type(value) is int and value >= 0 and (pieces := _label_format(number_format or "")):
            return _filled(pieces, str(value))
        return str(value) if isinstance(value, str) else str(value).removesuffix(" 00:00:00")

    def fill_merged(self, tally: Tally) -> None:
        """A cell merged down several rows belongs to each. One merged across is a title, and stays one cell."""
        numbers = [line for line, _ in self.lines]
        filled = []
        for first, last, column in self.merged:
            start, stop = bisect_left(numbers, first), bisect_right(numbers, last)
            if stop - start < 2 or numbers[start] != first:
                continue
            text = "".join(self.lines[start][1][column : column + 1])
            tally.add(stop - start, len(text) * (stop - start))
            for _, row in self.lines[start + 1 : stop] if text else ():
                tally.add(max(0, column - len(row)), 0)
                row += [""] * (column + 1 - len(row))
                row[column] = text
            if text:
                filled.append((first, last, column))
        self.merged = filled

    def notes(self) -> list[str]:
        notes = []
        if self.merged:
            ranges = (f"{column_letters(c)}{a}:{column_letters(c)}{b}" for a, b, c in sorted(self.merged))
            notes.append(f"A merged cell counts for each of its rows: {listing(ranges, 3)}.")
        if rows := [line for line, _ in self.lines if line in self.hidden_rows]:
            notes.append(f"Read {counted(len(rows), 'hidden row')} too: {listing(rows, 6)}.")
        if self.hidden_columns:
            used = {c for _, row in self.lines for c, cell in enumerate(row) if cell}
            if columns := [column_letters(c) for c in sorted(used & self.hidden_columns)]:
                notes.append(f"Read {counted(len(columns), 'hidden column')} too: {listing(columns, 6)}.")
        if self.unsaved:
            notes.append(f"Warning: formulas with no saved value are read as blank: {addresses(self.unsaved)}.")
        if self.rounded:
            notes.append(
                f"Warning: spreadsheets keep only 15 digits of a number, so these may have lost some: "
                f"{addresses(self.rounded)}. Enter long ids as text."
            )
        return notes


class Book(Protocol):
    visible: dict[str, bool]  # For each sheet's name, in order.

    def read(self, name: str) -> Sheet: ...


def addresses(cells: list[tuple[int, int]]) -> str:
    return listing((f"{column_letters(column)}{line}" for line, column in cells), 3)


@lru_cache(maxsize=256)
def _label_format(number_format: str) -> tuple[str | None, ...]:
    """The text and the digit places (None) of a format that makes a label of a number, as "S-"0000 does.

    Other formats give nothing. They round a quantity or add its unit, and the quantity itself is wanted.
    """
    plain = re.sub(r"^(\[[^\]]*\])+|;.*", "", number_format[:255]).replace("General", "#")
    pieces: list[str | None] = []
    for token in re.findall(r'"[^"]*"|\\.|#+|.', plain):
        if token == "0":
            pieces.append(None)
        elif token.startswith("#"):
            if not plain.endswith(token):
                continue
            pieces.append(None)
        elif token[0] in '"\\':
            pieces.append(token[1:].removesuffix('"'))
        elif token in "-/() " or (token.isalpha() and token not in "Ee"):
            pieces.append(token)
        else:
            return ()
    prefixed = bool(pieces) and any(map(str.isalpha, pieces[0] or "")) and None in pieces
    return tuple(pieces) if prefixed or pieces.count(None) > 1 else ()


def _filled(pieces: tuple[str | None, ...], digits: str) -> str:
    """Each place takes one digit, and the first takes any that are over."""
    places = pieces.count(None)
    digits = digits.zfill(places)
    first = len(digits) - places + 1
    supply = iter([digits[:first], *digits[first:]])
    return "".join(next(supply) if piece is None else piece for piece in pieces).strip()
