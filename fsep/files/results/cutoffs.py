"""The user's limits on Ct values: one for all targets, or one for each."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from ...model.errors import InputError
from ...model.options.values import Number, Type, numeric
from ...model.phrases import quoted
from ..tables.cells import key

CYCLES = Number("cycles", above=1, most=100)
INTERNAL = "control"  # Stands for the internal control, whatever the file calls it.


class Cutoffs(NamedTuple):
    usual: float | None
    by_target: dict[str, float]  # By the name as it was given.

    def of(self, *names: str) -> float | None:
        """The limit of the first of these names that has its own."""
        for name in map(key, filter(None, names) if self.by_target else ()):
            for target, limit in self.by_target.items():
                if key(target) == name:
                    return limit
        return self.usual

    @property
    def given(self) -> bool:
        return self.usual is not None or bool(self.by_target)

    def __str__(self) -> str:
        own = [f"{limit:g} for {quoted(target)}" for target, limit in self.by_target.items()]
        return ", ".join(own if self.usual is None else [f"{self.usual:g}", *own])


def cutoffs_of(value: Any, flag: str) -> Cutoffs:
    """From a number, a dict by target, or text.

    >>> cutoffs_of("38, RNase P=32", "--ct-cutoff")
    Cutoffs(usual=38.0, by_target={'RNase P': 32.0})
    """
    if value is None or value == "none":
        return Cutoffs(None, {})
    if isinstance(value, str):
        entries = [entry.rpartition("=")[::2] for entry in value.split(",")]
    else:
        entries = list(value.items()) if isinstance(value, Mapping) else [("", value)]
    if len({key(str(name)) for name, _ in entries}) < len(entries):
        raise InputError(f"{flag} takes one Ct for each target, as in 38.5 or N1=38,N2=37; not {quoted(value)}")
    limits = {str(name).strip(): float(CYCLES.read(limit, flag)) for name, limit in entries}
    return Cutoffs(limits.pop("", None), limits)


class Cutoff(Type):
    """An option's value that `cutoffs_of` can read."""

    placeholder = "CT"

    def read(self, given: Any, name: str) -> Any:
        cutoffs_of(given, name)
        return numeric(given)
