"""Excel's xlsx. openpyxl streams the values; what it drops in that mode is taken from the sheet's XML."""

from __future__ import annotations

import io
import re
import zipfile
from typing import Any

from ...model.errors import InputError
from ...model.sizes import within
from .markup import walk
from .sheet import WIDEST, Sheet, Tally


class _Layout:
    """Notes a sheet's merged cells, hidden rows and columns, and formulas that were never calculated."""

    def __init__(self, sheet: Sheet, uncalculated: bool) -> None:
        from openpyxl.utils import cell

        self.addresses = cell
        self.sheet = sheet
        self.uncalculated = uncalculated
        self.row = 0
        self.cells = 0
        self.cell: dict[str, str] = {}
        self.has_formula = False
        self.value = ""
        self.in_value = False
        self.zeros: list[tuple[int, int]] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self.cell = attributes
            self.cells += 1
            self.has_formula = False
            self.value = ""
            if self.cells > WIDEST:
                raise InputError(f"row {self.row} is past a sheet's limit of {WIDEST:,} columns")
        elif tag == "v":
            self.in_value = True
        elif tag == "f":
            self.has_formula = True
        elif tag == "row":
            self.row = int(float(attributes.get("r", self.row + 1)))
            self.cells = 0
            within(self.row, "cells in a table")
            if attributes.get("hidden") in ("1", "true"):
                self.sheet.hidden_rows.add(self.row)
        elif tag == "col" and attributes.get("hidden") in ("1", "true") and len(self.sheet.hidden_columns) < WIDEST:
            first = max(int(attributes["min"]) - 1, 0)
            self.sheet.hidden_columns.update(range(first, min(int(attributes["max"]), WIDEST)))
        elif tag == "mergeCell":
            column, first, _, last = self.addresses.range_boundaries(attributes["ref"])
            if column and first:
                self.sheet.merged.append((first, last, column - 1))

    def text(self, text: str) -> None:
        if self.in_value and self.has_formula:
            self.value += text

    def end(self, tag: str) -> None:
        self.in_value = False
        if tag != "c" or not self.has_formula:
            return
        column = self.addresses.coordinate_to_tuple(self.cell["r"])[1] if "r" in self.cell else self.cells
        if not self.value and self.cell.get("t") not in ("str", "inlineStr"):
            self.sheet.unsaved.append((self.row, column - 1))
        elif self.value == "0":
            self.zeros.append((self.row, column - 1))
        else:
            self.uncalculated = False


class XlsxBook:
    def __init__(self, data: bytes, tally: Tally) -> None:
        import openpyxl

        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "xl/workbook.bin" in archive.namelist():
                raise InputError("binary workbooks (xlsb) are not read; save the sheet as xlsx or CSV")
            within(sum(entry.file_size for entry in archive.infolist()), "bytes once unpacked")
            settings = b"".join(archive.read(name) for name in archive.namelist() if name == "xl/workbook.xml")
        # Programs that cannot calculate, such as XlsxWriter, save 0 for every formula and ask Excel to do it.
        self.uncalculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))
        self.tally = tally
        self.book: Any = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        self.visible = {sheet.title: sheet.sheet_state == "visible" for sheet in self.book.worksheets}

    def read(self, name: str) -> Sheet:
        source = self.book[name]
        source.reset_dimensions()
        sheet = Sheet()
        layout = _Layout(sheet, self.uncalculated)
        with source._get_source() as stream:
            walk(stream, layout)
        blanked = set(layout.zeros if layout.uncalculated else ())
        sheet.unsaved += sorted(blanked)
        for line, cells in enumerate(source.iter_rows(), 1):
            self.tally.add(len(cells), 0)
            row = [
                ""
                if cell.value is None or (line, c) in blanked
                else sheet.text_of(cell.value, cell.number_format, line, c)
                for c, cell in enumerate(cells)
            ]
            if any(row):
                self.tally.add(0, sum(map(len, row)))
                sheet.lines.append((line, row))
        return sheet
