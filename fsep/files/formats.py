"""Tell what an instance file that is not JSON holds, or ask, and hand it to that reader."""

from __future__ import annotations

import re
from typing import Any

from ..model.choices import ask
from ..model.errors import InputError
from ..model.phrases import listing, quoted
from .contacts import edge_lists
from .contacts.graph_files import read_graph_file
from .contacts.lists import named_ends, paired_columns, read_list, share_values
from .contacts.matrix import read_matrix, square
from .contacts.pajek import PAJEK, read_pajek
from .contacts.weights import WEIGHTS
from .reading import CONTACTS, ROSTER, TUBES, Reading
from .rosters.ids import headerless_choices
from .rosters.plates import find_grids, read_grids
from .rosters.roster import read_roster
from .tables.cells import key, number
from .tables.column_names import ID_NAMES
from .tables.headers import from_header, is_known_name
from .tables.sheet import Line
from .tables.table import Table, as_table, read_lines, tidied
from .tables.workbooks import Workbook
from .text import decode, is_workbook

ANNOUNCED = {
    edge_lists.MATRIX_MARKET: edge_lists.read_matrix_market,
    edge_lists.KONECT: edge_lists.read_konect,
    edge_lists.SNAP: edge_lists.read_snap,
    PAJEK: read_pajek,
    edge_lists.NETWORKX: edge_lists.read_networkx,
}
READERS = {"roster": read_roster, "memberships": read_roster, "contacts": read_list, "matrix": read_matrix}


def _require_contacts(table: Table, reading: Reading) -> None:
    """Ask about a table with no header whose rows could each be a person: nobody in it is in two columns."""
    first, second, third = ([row[c] for row in table.rows] for c in range(3))
    if len(set(first)) < len(first) or set(second) & {*first, *third}:
        return
    times = [time for cell in first if (time := number(cell)) is not None]
    if reading.given(CONTACTS) and (times == sorted(times) or all(number(cell) is not None for cell in third)):
        return
    dropped = dict.fromkeys(reading.given(CONTACTS))
    choices = [(words, keywords | dropped) for words, keywords in headerless_choices(table)]
    raise ask(
        f"row {table.lines[0]} is not a header, and the rows could be people or contacts; "
        "add a row that names the columns",
        [*choices, ("they are contacts", {"kind": "contacts"})],
    )


def _kind_with_ids(table: Table) -> str:
    """A list of edges may number its rows, as Gephi's does."""
    ends = named_ends(table)
    if ends is None:
        return "roster"
    first, second = (table.rows[0][c] for c in ends)
    if key(first) == "source" or table.find(WEIGHTS) is not None:
        return "contacts"
    if key(first) != "a" and share_values(table, *ends):
        raise ask(
            f"there is a column of ids, but {quoted(first)} and {quoted(second)} could be the people of a contact",
            [("each row is a contact", {"kind": "contacts"}), ("each row is a person", {"kind": "roster"})],
        )
    return "roster"


def _kind(table: Table, reading: Reading) -> str:
    header = table.rows[0]
    if reading.given(ROSTER) or reading.names_roster_columns:
        return "roster"
    if reading.given(("columns", "source", "target", "weight")):
        return "contacts"
    if (len(header) > 2 or reading.edge_probability is None) and square(table):
        return "matrix"
    has_ids = table.find(ID_NAMES) is not None
    numeric = len(header) > 2 and any(number(cell) is not None for cell in (header[0], header[2]))
    if numeric and not has_ids and not is_known_name(header[0]):
        _require_contacts(table, reading)
        return "contacts"
    if reading.given(CONTACTS):
        return "contacts"
    if has_ids:
        return _kind_with_ids(table)
    twins = paired_columns(table)
    paired = len(twins) > 1 or any(share_values(table, *twin) for twin in twins)
    return "contacts" if paired or named_ends(table) else "roster"


def _sheets(data: bytes, reading: Reading, notes: list[str]) -> dict[str, list[Line]]:
    """The rows to read, under no name; or those of several sheets, by name, if each is a plate's grid."""
    if not is_workbook(data):
        return {"": read_lines(data, reading.encoding, notes)}
    book = Workbook(data)
    if not reading.sheet and reading.kind in (None, "plate") and len(names := book.tables()) > 1:
        sheets = {name: tidied(book.sheet(name).lines) for name in names}
        if all(map(find_grids, sheets.values())):
            notes += [f"{quoted(name)}: {note}" for name in names for note in book.sheet(name).notes()]
            if others := [quoted(name) for name in book.names if name not in sheets]:
                notes.append(f"Not used: the sheets {listing(others, 6)}.")
            return sheets
    return {"": tidied(book.choose(reading.sheet, None, notes).lines)}


def _read_table(data: bytes, reading: Reading, notes: list[str]) -> dict[str, Any]:
    sheets = _sheets(data, reading, notes)
    told = reading.kind or reading.given(("id", "columns", "source"))
    if reading.kind == "plate" or len(sheets) > 1 or (not told and find_grids(sheets[""])):
        if not reading.kind and (flags := reading.given(ROSTER + CONTACTS)):
            doubt = "this looks like a plate's grid, which has no groups or contacts"
            as_plate = ("it is a plate's grid", {"kind": "plate", **dict.fromkeys(flags)})
            raise ask(doubt, [as_plate, ("it is a roster", {"kind": "roster"})])
        reading.only(TUBES, "a plate's grid")
        return read_grids(sheets, reading, notes)
    table = from_header(as_table(sheets.pop(""), is_workbook(data), notes), reading, notes)
    return READERS[reading.kind or _kind(table, reading)](table, reading, notes)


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
    return _read_table(data, reading, notes)
