"""Open an instance file of any kind, telling the kind by its content."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from ..model.errors import InputError
from ..model.instance import Instance
from ..model.parsing import parse
from . import contact_tables
from .graph_files import read_graph_file
from .reading import CONTACTS, ROSTER, Reading
from .roster import ID_NAMES, read_roster
from .table import Table, number, read_table
from .text import PathLike, about, decode, is_workbook, parse_json, read_bytes

TABLES = {"roster": read_roster, "contacts": contact_tables.read_list, "matrix": contact_tables.read_matrix}


def opening(data: bytes) -> str:
    """A file's first characters, whatever its encoding: enough to tell its kind."""
    return "" if is_workbook(data) else data[:4000].replace(b"\0", b"").decode("ascii", "ignore").lstrip()


def _table_kind(table: Table, reading: Reading) -> str:
    if reading.given(ROSTER):
        return "roster"
    if not reading.given(("columns", "source", "target", "weight")) and contact_tables.square(table):
        return "matrix"
    if reading.given(CONTACTS) or len(contact_tables.paired_columns(table)) > 1:
        return "contacts"
    if table.find(ID_NAMES) is not None:
        return "roster"
    header = table.rows[0]
    headerless = len(header) > 2 and any(number(cell) is not None for cell in (header[0], header[2]))
    return "contacts" if headerless or contact_tables.named_ends(table) else "roster"


def _names_columns(table: Table) -> bool:
    header = table.rows[0]
    if len(set(header)) < len(header) or any(number(cell) is not None or len(cell) == 1 for cell in header[:2]):
        return False
    return table.find(ID_NAMES) is not None or contact_tables.named_ends(table) is not None


def _content(name: str, data: bytes, reading: Reading, notes: list[str]) -> Any:
    head = opening(data)
    if head.startswith(("{", "[")) or name.lower().endswith(".json"):
        reading.only((), "a JSON instance")
        if reading.kind:
            notes.append("--kind is not used: this is not a table.")
        content = parse_json(decode(data, reading.encoding, notes))
        if isinstance(content, dict) and str(content.get("format")).startswith("fsep-"):
            raise InputError("this is a design or a bound, not an instance")
        return content
    if form := re.search(r"<(graphml|gexf)\b", head):
        return read_graph_file(data, form[1], reading, notes)
    if re.search(r"^\s*graph\s*\[", head, re.MULTILINE):
        return read_graph_file(data, "gml", reading, notes)
    if head.startswith(("<?xml", "<!", "<html", "%PDF")):
        raise InputError("this is not a table, JSON, GraphML, GEXF or GML")
    table = read_table(data, reading.encoding, notes, sheet=reading.sheet)
    if (
        len(table.rows) > 2
        and not _names_columns(table)
        and _names_columns(lower := Table(table.rows[1:], table.lines[1:]))
    ):
        notes.append(f"Skipped row {table.lines[0]}, above the header.")
        table = lower
    kind = reading.kind or _table_kind(table, reading)
    if kind not in TABLES:
        raise InputError(f"--kind must be roster, contacts or matrix, not {kind!r}")
    return TABLES[kind](table, reading, notes)


def _unused_flags(path: PathLike, name: str, data: bytes, reading: Reading) -> list[str]:
    """Notes on the flags that any file may have, but that mean nothing for this one."""
    unused = []
    if reading.member and name in (Path(path).name, Path(path).stem) and reading.member not in name:
        unused.append("--member is not used: this is not a zip.")
    if reading.sheet and not is_workbook(data):
        unused.append("--sheet is not used: this is not a workbook.")
    if reading.encoding and is_workbook(data):
        unused.append("--encoding is not used: a workbook states its own.")
    return unused


def read_instance(path: PathLike, reading: Reading) -> Instance:
    with about(path):
        name, data = read_bytes(path, reading.member)
        notes = _unused_flags(path, name, data, reading)
        instance = parse(_content(name, data, reading, notes))
    instance.name = Path(path).name
    instance.notes = notes + instance.notes
    instance.rate = reading.rate
    return instance
