"""What the columns of a table of results are, under the names that people and instruments give them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ...model.errors import InputError
from ...model.phrases import quoted
from ..matrices.pool_lists import PERSON_NAMES
from ..tables.cells import key
from ..tables.column_names import ID_NAMES

# Names are given as `key` makes them, the best first.
OWN = {"pool": ("pool", "poolnumber", "poolid", "poolno", "poolname", "test"), "person": ("person",)}
SAMPLES = {
    "pool": ("samplename", "sample", "sampleid", "specimen", "name"),
    "person": tuple(map(key, (*PERSON_NAMES, *ID_NAMES))),
}
# Older Applied Biosystems software writes the t of Ct in Cyrillic. A mean of replicates is never read.
CTS = ("ct", "cq", "cp", "crt", "c\u0442", "ctvalue", "cqvalue", "cpvalue")
CALLS = ("result", "results", "outcome", "call", "interpretation")
RESULTS = frozenset((*CTS, *CALLS, "status"))
ROLES = {
    "ct": CTS,
    "status": ("status",),
    "curve": ("ampstatus",),
    "quality": ("qc", "failure"),
    "control": ("internalcontrol", "control", "ic", "ipc", "controlct", "icct", "ipcct", "rnasep", "rnasepct", "rpct"),
    "issues": ("qualityissues", "resultqualityissues"),
    "comment": ("ctcomment", "cqcomment", "comment", "comments", "flag", "flags", "remark", "remarks"),
    "design": ("design",),
    "plate": ("plate",),
    "well": ("wellposition", "well", "position", "pos"),
    "target": ("targetname", "target", "detectorname", "detector", "genename"),
    "dye": ("reporter", "fluor", "dye"),
    "task": ("task", "content", "sampletype"),
    "omit": ("omit", "omitted", "excluded", "exclude"),
    "include": ("include",),
}
CFX, LIGHTCYCLER = "Bio-Rad CFX", "LightCycler"
SIGNATURES = {CFX: {"well", "fluor", "cq"}, LIGHTCYCLER: {"include", "pos", "name", "cp"}}


def is_header(cells: list[str], noun: str) -> bool:
    """Whether a row heads the results of pools, or of people: `noun` says which."""
    names = set(map(key, cells))
    if names.isdisjoint(RESULTS):
        return False
    if not names.isdisjoint((*OWN[noun], *SAMPLES[noun])):
        return True
    # Wells alone will do, but not on the other kind of sheet, where they hold something else.
    return not names.isdisjoint(ROLES["well"]) and names.isdisjoint((*OWN["pool"], *OWN["person"]))


class Columns:
    """A header. `at` gives the place of each role that it has, and `calls` the columns of words beside the "value"."""

    def __init__(self, header: list[str], noun: str, sheet: str) -> None:
        self.header = header
        self.sheet = sheet
        names = [key(cell) for cell in header]
        self.at: dict[str, int] = {}
        for role, wanted in {"name": (*OWN[noun], *SAMPLES[noun]), **ROLES}.items():
            if found := [name for name in wanted if name in names]:
                self.at[role] = names.index(found[0])
        self.calls = [names.index(name) for name in CALLS if name in names]
        # QuantStudio repeats other columns, with the same content.
        for c in [*self.calls, *(self.at[role] for role in ("name", "ct") if role in self.at)]:
            if names.count(names[c]) > 1:
                raise InputError(f"two columns are named {quoted(header[c])}")
        self.instrument = next((name for name, signature in SIGNATURES.items() if signature <= set(names)), "")
        self.own = "name" in self.at and names[self.at["name"]] in OWN[noun]
        self.whole_plate = "well" in self.at and not self.own  # Then other samples may be listed too.
        self.mixed = False  # The value's column is not one of Ct values, though it may hold some.

    def choose_value(self, rows: list[Row]) -> None:
        """The value is the Ct. Without one, it is the first column of results that is filled in."""

        def filled(c: int) -> bool:
            return any(row.cell(c) for row in rows)

        words = [*self.calls, *([self.at["status"]] if "status" in self.at else [])]
        self.calls = list(filter(filled, self.calls))
        if "ct" in self.at and (self.instrument or filled(self.at["ct"]) or not any(map(filled, words))):
            self.at["value"] = self.at["ct"]
            return
        self.mixed = True
        self.at["value"] = next(filter(filled, words), words[0])
        self.calls = self.calls[1:]

    def title(self, role: str) -> str:
        return quoted(self.header[self.at[role]])

    def unused(self) -> list[str]:
        used = {key(self.header[c]) for c in (*self.at.values(), *self.calls)}
        return [name for name in self.header if name and key(name) not in used]


class Row(NamedTuple):
    columns: Columns
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def get(self, role: str) -> str:
        column = self.columns.at.get(role)
        return "" if column is None else self.cell(column)

    @property
    def target(self) -> str:
        """Bio-Rad leaves the target blank unless it was named."""
        return self.get("target") or self.get("dye")

    @property
    def place(self) -> str:
        return f"row {self.line}" + (f" of {quoted(self.columns.sheet)}" if self.columns.sheet else "")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise error.at(self.place) from None
