"""An option is declared once. The command line's flag, Python's keyword and the page's field are made from that.

The options of a question, of reading an instance and of reading results are the fields of `Question`, `Reading` and
`Reader`. `api/options.py` has the rest, and says which function takes which.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import field, fields
from functools import wraps
from typing import Any, NamedTuple, TypeVar

from .values import Switch, Type

Result = TypeVar("Result")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


class Option(NamedTuple):
    type: Type
    help: str  # It names other options as `time_limit`.
    label: str = ""  # On the page.
    hint: str | None = None  # On the page, where the help would not suit.
    default: Any = None
    phrase: str = ""  # Only of a constraint on the pools: how a summary states it, with {} for the value.

    def read(self, given: Any, name: str) -> Any:
        """The value that a user means, from text or from Python."""
        return None if given is None and self.default is None else self.type.read(given, flag(name))

    @property
    def described(self) -> str:
        """The help, with any default."""
        plain = self.default is None or self.default is False or self.default == ()
        return self.help if plain else f"{self.help} By default {self.type.shown(self.default)}."


Options = dict[str, Option]


def option(*declaration: Any, **rest: Any) -> Any:
    """An `Option` as a field of a dataclass."""
    declared = Option(*declaration, **rest)
    return field(default=declared.default, metadata={"option": declared})


def switch(help: str, on_page: bool = False) -> Any:
    return option(Switch(), help, help.rstrip(".") if on_page else "", default=False)


def options_of(holder: Any) -> Options:
    return {each.name: each.metadata["option"] for each in fields(holder) if each.metadata}


def among(values: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Those of the names that are there, with their options or their values."""
    return {name: values[name] for name in names if name in values}


def without(values: Mapping[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name not in names}


def takes(options: Options) -> Callable[[Callable[..., Result]], Callable[..., Result]]:
    """Give a public function these keywords, in its signature and under the "Args" of its docstring.

    It gets every one of them, checked or as its default, by name or among its `**options`.
    """

    def decorate(function: Callable[..., Result]) -> Callable[..., Result]:
        signature = inspect.signature(function)
        own = [each for each in signature.parameters.values() if each.name not in (*options, "options")]
        defaults = {name: each.read(each.default, name) for name, each in options.items()}
        known = {*options, *(each.name for each in own)}

        @wraps(function)
        def public(*arguments: Any, **keywords: Any) -> Result:
            if unknown := [name for name in keywords if name not in known]:
                raise TypeError(f"{function.__name__}() got an unexpected keyword argument {unknown[0]!r}")
            given = {name: options[name].read(value, name) for name, value in among(keywords, options).items()}
            return function(*arguments, **defaults | keywords | given)

        added = [_parameter(name, each) for name, each in options.items()]
        public.__signature__ = signature.replace(parameters=own + added)  # type: ignore[attr-defined]
        lines = "".join(f"\n    {name}: {each.described}" for name, each in options.items())
        public.__doc__ = inspect.cleandoc(function.__doc__ or "").replace("\n\nR", lines + "\n\nR", 1)
        return public

    return decorate


def _parameter(name: str, declared: Option) -> inspect.Parameter:
    annotation = declared.type.annotation + (" | None" if declared.default is None else "")
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=declared.default, annotation=annotation)
