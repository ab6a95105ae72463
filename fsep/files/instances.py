"""Open an instance file of any kind, telling the kind by its content."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from ..model.errors import InputError
from ..model.instance import Instance
from ..model.parsing import parse
from ..model.phrases import quoted
from .contacts.edge_lists import (
    KONECT,
    MATRIX_MARKET,
    NETWORKX,
    SNAP,
    read_konect,
    read_matrix_market,
    read_networkx,
    read_snap,
)
from .contacts.graph_files import read_graph_file
from .contacts.pajek import PAJEK, read_pajek
from .reading import Reading
from .rosters.roster import Roster
from .table_kinds import read_any_table
from .text import PathLike, about, decode, is_workbook, parse_json, read_bytes

ANNOUNCED = {
    MATRIX_MARKET: read_matrix_market,
    KONECT: read_konect,
    SNAP: read_snap,
    PAJEK: read_pajek,
    NETWORKX: read_networkx,
}


def opening(data: bytes, length: int = 4000) -> str:
    """A file's first characters, whatever its encoding: enough to tell its kind."""
    if is_workbook(data):
        return ""
    head = data[:length].replace(b"\0", b"").replace(b"\xa0", b" ").replace(b"\r", b"\n")
    return head.decode("ascii", "ignore").lstrip()


def _content(name: str, data: bytes, reading: Reading, notes: list[str]) -> Any:
    head = opening(data, 200_000)  # Comments may come first, and at length.
    if head.startswith(("{", "[")) or name.lower().endswith(".json"):
        reading.only((), "a JSON instance")
        if reading.kind:
            notes.append("--kind is not used: this is not a table.")
        content = parse_json(decode(data, reading.encoding, notes))
        if isinstance(content, dict) and str(content.get("format")).startswith("fsep-"):
            raise InputError("this is a design or a bound, not an instance")
        return content
    if head.startswith("<") and (form := re.search(r"<(graphml|gexf)\b", head)):
        return read_graph_file(data, form[1], reading, notes)
    if re.search(r"^[ \t]*graph\s*\[", head, re.MULTILINE):
        return read_graph_file(data, "gml", reading, notes)
    if head.lower().startswith(("<?xml", "<!", "<html", "<table", "%pdf")):
        raise InputError("this is not a table, JSON, GraphML, GEXF or GML; if Excel opens it, save it as xlsx or CSV")
    for pattern, reader in ANNOUNCED.items():
        if pattern.match(head) and not reading.names_roster_columns:
            if reading.kind not in (None, "contacts"):
                notes.append("--kind is not used: the file names its own format.")
            return reader(re.sub(r"\r\n?", "\n", decode(data, reading.encoding, notes)), reading, notes)
    return read_any_table(data, reading, notes)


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
        if not Path(path).name.startswith(name):
            notes.append(f"Read only {quoted(name)} of the archive.")
        content = _content(name, data, reading, notes)
        instance = parse(content)
    if isinstance(content, Roster):
        instance.columns = content.columns
    instance.name = Path(path).name
    instance.notes = notes + instance.notes
    instance.rate = reading.rate
    return instance
