"""A form's field, and how what is typed in it becomes a keyword."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from ..model.options import Option, Options
from ..model.options.values import Menu, Number, Share, Switch, Type, Whole

Form = Mapping[str, str]  # What was typed, by name.
WIDGETS = {Menu: "menu", Switch: "switch", Whole: "numeric"}


class Field(NamedTuple):
    name: str
    label: str
    type: Type
    hint: str = ""
    default: Any = None

    @property
    def caption(self) -> str:
        if isinstance(self.type, Share):
            return f"{self.label}, %"
        return f"{self.label}, µL" if isinstance(self.type, Number) and self.type.unit == "microlitres" else self.label

    @property
    def widget(self) -> str:
        return WIDGETS.get(type(self.type), "text")

    @property
    def menu(self) -> dict[Any, str]:
        """The words for each value. The default is None, as it is left blank."""
        assert isinstance(self.type, Menu)
        words = dict(self.type.words)
        return {None: words.pop(self.default, self.type.blank)} | words

    def read(self, text: str) -> Any:
        return True if isinstance(self.type, Switch) else self.type.read(text, f"“{self.label}”")


def _field(name: str, option: Option) -> Field:
    """Shares are typed in percent, as labs say them. A menu shows its own default."""
    typed = option.type.in_percent() if isinstance(option.type, Share) else option.type
    hint = option.help if option.hint is None else option.hint
    if option.phrase:
        hint = "Blank: no limit."
    elif option.default is not None and not isinstance(typed, Menu):
        hint += f" Blank: {typed.shown(option.default)}."
    return Field(name, option.label, typed, hint, option.default)


def fields_of(options: Options) -> tuple[Field, ...]:
    """A field for each option that has a label."""
    return tuple(_field(name, option) for name, option in options.items() if option.label)


def in_percent(value: float) -> str:
    return f"{(Decimal(str(value)) * 100).normalize():f}"


def keywords_of(fields: Iterable[Field], form: Form) -> dict[str, Any]:
    """A blank field is left out, so the API's default holds."""
    return {field.name: field.read(text) for field in fields if (text := form.get(field.name, "").strip())}


def form_of(keywords: Mapping[str, Any]) -> dict[str, str]:
    """For fields that are not in percent, the reverse of `keywords_of`."""
    return {name: str(value) for name, value in keywords.items()}
