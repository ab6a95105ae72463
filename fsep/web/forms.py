"""A form's field, and how what is typed in it becomes a keyword."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from ..model.errors import InputError
from ..model.phrases import quoted

Form = Mapping[str, str]  # What was typed, by name.
NUMBER = re.compile(r"([0-9]{1,18}(\.[0-9]{0,40})?|\.[0-9]{1,40})(e-?[0-9]{1,2})?")


class Percent(NamedTuple):
    """A share that is typed in percent, as labs say it."""

    least: float = 0
    most: float = 100


class Field(NamedTuple):
    name: str
    label: str
    kind: Any = str  # Or int, float, bool, a Percent, or a menu: the words for each value.
    hint: str = ""
    unit: str = ""

    @property
    def caption(self) -> str:
        unit = "%" if isinstance(self.kind, Percent) else self.unit
        return f"{self.label}, {unit}" if unit else self.label

    @property
    def widget(self) -> str:
        if isinstance(self.kind, dict):
            return "menu"
        return {bool: "switch", int: "numeric", str: "text"}.get(self.kind, "decimal")


def number(text: str, label: str) -> Decimal:
    """A comma is refused: 1,500 is one number in London and another in Paris."""
    if not NUMBER.fullmatch(text):
        raise InputError(f"“{label}” takes a number such as 2 or 0.5, not {quoted(text)}")
    return Decimal(text)


def share(text: str, label: str, span: Percent) -> float:
    """
    >>> share("1.1 %", "People infected", Percent())
    0.011
    """
    percent = number(text.removesuffix("%").strip(), label)
    if not span.least <= float(percent) <= span.most:
        raise InputError(f"“{label}” is in percent, from {span.least:g} to {span.most:g}, not {quoted(text)}")
    return float(percent / 100)


def in_percent(value: float) -> str:
    return f"{(Decimal(str(value)) * 100).normalize():f}"


def _sensitivity_table(text: str, field: Field) -> str:
    entries = (entry.partition("=") for entry in text.split(","))
    return ",".join(f"{size.strip()}={share(figure.strip(), field.label, field.kind)}" for size, _, figure in entries)


def _value(field: Field, text: str) -> Any:
    if field.kind is str:
        return text
    if field.kind is bool:
        return True
    if isinstance(field.kind, dict):
        for value in field.kind:
            if str(value) == text:
                return value
        raise InputError(f"“{field.label}” has no {quoted(text)}")
    if field.name == "sensitivity" and "=" in text:
        return _sensitivity_table(text, field)
    if isinstance(field.kind, Percent):
        return share(text, field.label, field.kind)
    value = number(text, field.label)
    if value == int(value):
        return int(value)
    if field.kind is int:
        raise InputError(f"“{field.label}” takes a whole number, not {quoted(text)}")
    return float(value)


def keywords_of(fields: Iterable[Field], form: Form) -> dict[str, Any]:
    """A blank field is left out, so the API's default holds."""
    return {field.name: _value(field, text) for field in fields if (text := form.get(field.name, "").strip())}


def form_of(keywords: Mapping[str, Any]) -> dict[str, str]:
    """For fields that are not in percent, the reverse of `keywords_of`."""
    return {name: str(value) for name, value in keywords.items()}
