"""The flags that say how to read an instance."""

from __future__ import annotations

from ..files.contacts.weights import UNITS
from ..files.reading import KINDS
from .flags import Flags

READING: Flags = {
    "kind": (KINDS, "", "what a table is, where that is not plain; memberships has a row for each person and group"),
    "member": (str, "NAME", "the file to read in an archive; a part of its name will do"),
    "sheet": (str, "NAME", "the sheet to read in a workbook"),
    "encoding": (str, "NAME", "the code page of a text file, such as cp1250"),
    "id": (str, "COLUMN", "roster: the column of ids; join several with +. Graph file: the attribute that names nodes"),
    "groups": (str, "A,B=P", "roster: the group columns, each with an optional probability; school/class nests one"),
    "spread": (list, "COLUMN=P", "roster: a first case infects each other member of this group with probability P"),
    "nested": (None, "", "roster: each group column lies inside those before it, even where names repeat"),
    "crossing": (None, "", "roster: one name is one group, even across the other columns' groups"),
    "no_alone": (None, "", "roster: nobody is infected without one of their groups"),
    "keep": (list, "A,B", "roster or grid: ids or marks to pool, though they look like controls or absent; or all"),
    "leave_out": (list, "A,B", "roster or grid: ids or marks to leave out, as having no sample"),
    "rate": (float, "R", "contacts: transmission per contact hour; p = 1 - exp(-R x hours)"),
    "unit": (UNITS, "", "contacts: what the weights are"),
    "event_seconds": (float, "S", "contacts: the length of one event (default 20)"),
    "columns": (
        str,
        "t,i,j",
        "contacts: each column's role: t, i, j, w, or - to skip it. Roster with no header: id,class",
    ),
    "source": (str, "COLUMN", "contacts: the first person's column; join a compound id with +"),
    "target": (str, "COLUMN", "contacts: the second person's column"),
    "weight": (str, "NAME", "contacts: the column or edge attribute of weights"),
    "edge_probability": (float, "P", "contacts: one probability for every pair in contact"),
}
