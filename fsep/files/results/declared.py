"""What the user has said of the wells that hold no pool and no retest: which are controls, and which to ignore."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from ...model.wells import well_name
from ..tables.control_names import NEGATIVE, POSITIVE, control_kind
from .columns import Row

Names = str | Sequence[str] | None


def joined(*given: Names) -> str:
    """All the names as one list with commas."""
    return ",".join(str(name) for names in given if names for name in ([names] if isinstance(names, str) else names))


def _lists(names: str, row: Row) -> bool:
    """Whether the list has the row's name or well, or a pattern such as `Patient*` that fits either."""
    if not names:
        return False
    names, name = names.casefold(), row.get("name").casefold()
    if name and f",{name}," in f",{names},":  # The name may hold a comma or a bracket.
        return True
    well = well_name(row.get("well"))
    texts = [*filter(None, (name, (well or row.get("well")).casefold()))] or [""]
    patterns = [pattern for entry in names.split(",") if (pattern := (well_name(entry) or entry.strip()).casefold())]
    return any(fnmatchcase(text, pattern) for text in texts for pattern in patterns)


@dataclass(frozen=True)
class Declared:
    """Each is a list of names and wells, with commas."""

    ignore: str = ""
    positive_control: str = ""
    negative_control: str = ""

    @property
    def controls(self) -> dict[str, str]:
        return {POSITIVE: self.positive_control, NEGATIVE: self.negative_control}

    def ignores(self, row: Row) -> bool:
        return _lists(self.ignore, row)

    def control_kind(self, row: Row) -> str | None:
        """By the user's word, or else by the row's task or name."""
        said = next((kind for kind, names in self.controls.items() if _lists(names, row)), None)
        return said or control_kind(row.get("task")) or control_kind(row.get("name"))
