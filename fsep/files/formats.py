"""Tell an instance file that is not JSON by its first lines, and hand it to its reader."""

from __future__ import annotations

import re
from typing import Any

from ..model.errors import InputError
from .contacts import edge_lists
from .contacts.graph_files import read_graph_file
from .contacts.pajek import PAJEK, read_pajek
from .reading import Reading
from .table_kinds import read_any_table
from .text import decode

ANNOUNCED = {
    edge_lists.MATRIX_MARKET: edge_lists.read_matrix_market,
    edge_lists.KONECT: edge_lists.read_konect,
    edge_lists.SNAP: edge_lists.read_snap,
    PAJEK: read_pajek,
    edge_lists.NETWORKX: edge_lists.read_networkx,
}


def read_any_format(head: str, data: bytes, reading: Reading, notes: list[str]) -> dict[str, Any]:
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
