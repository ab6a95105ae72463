"""Rows of text cells from CSV, TSV, blank-separated text and workbooks. Cells stay as they were typed."""

from __future__ import annotations

import csv
import io
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from unicodedata import normalize

from ..model.errors import InputError
from ..model.phrases import listing, quoted
from ..model.sizes import limit, within
from .cells import NUMBER, key, number
from .sheet import Line
from .text import decode, is_workbook
from .workbooks import Workbook

__all__ = ["NUMBER", "Line", "Table", "key", "number", "read_lines", "read_table"]

BLANKS = " \t\r\n\xa0\u200b\u202f\u3000\ufeff"


@dataclass
class Table:
    """Rows of equal width, without blank rows and columns or a title. `lines` are their row numbers."""

    rows: list[list[str]]
    lines: list[int]

    def body(self) -> Iterator[Line]:
        """The rows under the header, without repeats of it."""
        return ((line, row) for line, row in zip(self.lines, self.rows) if row != self.rows[0])

    def find(self, names: Iterable[str]) -> int | None:
        """The column with the first of these names that the header has."""
        header = [key(cell) for cell in self.rows[0]]
        for name in map(key, names):
            if name and header.count(name) > 1:
                raise InputError(f"row {self.lines[0]}: two columns are named {quoted(name)}")
            if name and name in header:
                return header.index(name)
        return None

    def column(self, name: str, flag: str) -> int:
        """A column that the user chose, by name or by number from 1."""
        found = self.find([name])
        if found is None and name.isdecimal() and 1 <= int(name) <= len(self.rows[0]):
            return int(name) - 1
        if found is None:
            raise InputError(
                f"{flag}: there is no column {quoted(name)}; row {self.lines[0]} has {listing(self.rows[0])}"
            )
        return found


def _split(text: str, delimiter: str) -> Iterator[Line]:
    lines: Iterable[str] = io.StringIO(text, newline=None)
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    unpaired = text.count('"') % 2
    try:
        for row in reader:
            if unpaired and any("\n" in cell for cell in row):
                raise csv.Error("a quotation mark is never closed")
            yield reader.line_num, row
    except csv.Error as error:
        raise InputError(f"row {reader.line_num}: {error}") from None


def _delimiter(text: str) -> str:
    """The separator that cuts the most of the first rows into one number of cells."""
    sample = "\n".join(line for line in text[:200_000].splitlines()[:200] if not line.startswith(("#", "%")))

    def agreement(delimiter: str) -> float:
        try:
            rows = [row for _, row in _split(sample + '"' * (sample.count('"') % 2), delimiter) if any(row)]
        except InputError:
            return 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return round(max(widths.values()) / len(rows), 1) if widths else 0

    # A tab or a semicolon wins a tie, since commas may be decimal.
    best = max("\t;,|", key=agreement)
    # Blanks are common inside names, so they separate only what looks like contact data or a matrix.
    last = [line.split() for line in sample.strip().splitlines()[-3:]]
    if last and all(len(row) > 1 and all(map(NUMBER.fullmatch, row)) for row in last):
        return "\t" if best == "\t" and " " not in sample[-200:] else " "
    numbered = all(len(row) > 2 and (NUMBER.fullmatch(row[0]) or NUMBER.fullmatch(row[2])) for row in last[1:])
    return " " if agreement(best) < 0.3 and numbered and agreement(" ") >= 0.8 else best


def _header_delimiter(text: str, is_header: Callable[[list[str]], bool]) -> str | None:
    first = text.lstrip()[:2000].splitlines()[0]
    return next((delimiter for delimiter in "\t;,| " if is_header(first.split(delimiter))), None)


def _text_rows(text: str, is_header: Callable[[list[str]], bool]) -> Iterator[Line]:
    declared = re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text, re.IGNORECASE)
    delimiter = declared[1] if declared else _header_delimiter(text, is_header) or _delimiter(text)
    within(text.count(delimiter) if delimiter != " " else 0, "cells in a table")
    return _split(text[declared.end() :] if declared else text, delimiter)


def _is_title(row: list[str], usual: int, filled: int) -> bool:
    cells = [cell for cell in row if cell]
    if row[0].startswith(("#", "%")) and len(row) != usual:
        return True
    short = len(row) < usual or len(cells) <= max(1, filled // 2) < filled
    return short and not all(NUMBER.fullmatch(cell) for cell in cells)


def read_lines(
    data: bytes,
    encoding: str | None,
    notes: list[str],
    *,
    sheet: str | None = None,
    exported_as: str | None = None,
    is_header: Callable[[list[str]], bool] = lambda row: False,
) -> list[Line]:
    """The rows that are not blank, of any widths.

    In a workbook, `sheet` is the user's choice; `exported_as` is the name that fsep gives such a sheet.
    In text, a separator that makes a header of the first line is the right one, whatever the cells hold.
    """
    if is_workbook(data):
        source: Iterable[Line] = Workbook(data).choose(sheet, exported_as, notes).lines
    else:
        source = _text_rows(decode(data, encoding, notes), is_header)
    found = []
    cells = 0
    most = limit("cells in a table")
    for line, raw in source:
        cells += max(len(raw), 3)
        if cells > most:
            within(cells, "cells in a table")
        row = [sys.intern(normalize("NFC", cell.strip(BLANKS))) for cell in raw]
        if any(row) and not row[0].startswith("```"):
            found.append((line, row))
    if not found:
        raise InputError("the file is empty")
    return found


def read_table(
    data: bytes, encoding: str | None, notes: list[str], *, sheet: str | None = None, exported_as: str | None = None
) -> Table:
    """The same rows as a table."""
    found = read_lines(data, encoding, notes, sheet=sheet, exported_as=exported_as)
    lines = [line for line, _ in found]
    rows = [row for _, row in found]
    del found

    # Excel leaves out a row's trailing blanks, so there the raw width says nothing.
    usual = 0 if is_workbook(data) else Counter(map(len, rows[::-1][:500])).most_common(1)[0][0]
    filled = max(sum(map(bool, row)) for row in rows[:30])
    skip = 0
    while skip < min(len(rows) - 1, 25) and _is_title(rows[skip], usual, filled):
        skip += 1
    if skip:
        notes.append(f"Skipped above the table: {listing((quoted(' '.join(row).strip()) for row in rows[:skip]), 3)}.")
    kept = [
        k for k in range(skip, len(rows)) if k == skip or not (rows[k][0].startswith("# ") and len(rows[k]) != usual)
    ]
    rows = [rows[k] for k in kept]
    lines = [lines[k] for k in kept]
    rows[0][0] = rows[0][0].removeprefix("# ")
    footer = key(rows[-1][0]) in ("total", "totals", "grandtotal") and len(rows) > 1
    if footer and all(not cell or NUMBER.fullmatch(cell) for cell in rows[-1][1:]):
        notes.append(f"Skipped the total in row {lines.pop()}.")
        rows.pop()

    width = max(map(len, rows))
    within(width * len(rows), "cells in a table")
    for line, row in zip(lines, rows):
        if usual and any(row[max(usual, len(rows[0])) :]):
            raise InputError(f"row {line} has {len(row)} cells, but the other rows have {usual}")
    for row in rows:
        row += [""] * (width - len(row))
    used = [c for c in range(width) if any(row[c] for row in rows)]
    return Table(rows if len(used) == width else [[row[c] for c in used] for row in rows], lines)
