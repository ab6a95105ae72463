"""The flags that say how to read an instance file."""

from __future__ import annotations

from dataclasses import dataclass, fields

from ..model.errors import InputError
from ..model.question import flag

KINDS = ("roster", "memberships", "plate", "contacts", "matrix")
ANY = ("kind", "member", "sheet", "encoding")
TUBES = ("keep", "leave_out")  # For a roster or a grid.
ROSTER = ("id", "groups", "spread", "nested", "crossing", "no_alone")
STRENGTH = ("rate", "unit", "event_seconds", "edge_probability")  # What a contact means.
CONTACTS = (*STRENGTH, "columns", "source", "target", "weight")


@dataclass(frozen=True)
class Reading:
    kind: str | None = None  # One of KINDS.
    member: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    id: str | None = None
    groups: str | None = None
    spread: str | None = None
    nested: bool = False
    crossing: bool = False
    no_alone: bool = False
    keep: str | None = None
    leave_out: str | None = None
    rate: float | None = None
    unit: str | None = None
    event_seconds: float | None = None
    columns: str | None = None
    source: str | None = None
    target: str | None = None
    weight: str | None = None
    edge_probability: float | None = None

    @property
    def names_roster_columns(self) -> bool:
        """Whether `columns` stands in for a roster's header, and not for the roles in a contact list."""
        names = {name.strip().lower() for name in (self.columns or "").split(",")}
        return bool(self.columns) and (self.kind in ("roster", "memberships") or "id" in names)

    def given(self, names: tuple[str, ...] | None = None) -> list[str]:
        values = {name: getattr(self, name) for name in names or [f.name for f in fields(self)]}
        return [name for name, value in values.items() if value is not None and value is not False]

    def only(self, names: tuple[str, ...], what: str) -> None:
        """Refuse a flag that would otherwise be ignored."""
        for name in self.given():
            if name not in ANY + names:
                raise InputError(f"{flag(name)} does not apply to {what}")
