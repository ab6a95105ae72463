"""Options as flags."""

from __future__ import annotations

import argparse
import re
from collections.abc import Mapping
from typing import Any

from ..model.options import Option, flag
from ..model.options.values import Menu, Switch, Text

ALIASES = {"cover_free": ["--disjunct"]}
Flags = dict[str, Any]


class Read(argparse.Action):
    """Its `const` is the option. A list that is given again grows."""

    def __call__(self, parser: Any, namespace: argparse.Namespace, value: Any, option: str | None = None) -> None:
        typed = vars(namespace).setdefault("typed", {})
        again = self.const.type.joins and self.dest in typed
        typed[self.dest] = f"{typed[self.dest]},{value}" if again else value
        setattr(namespace, self.dest, self.const.read(typed[self.dest], self.dest))


def _help(option: Option) -> str:
    return re.sub(r"`(\w+)`", lambda name: flag(name[1]), option.described).replace("%", "%%")


def add_flags(parser: Any, options: Mapping[str, Any], title: str = "") -> None:
    group = parser.add_argument_group(title) if title else parser
    for name, option in options.items():
        if not isinstance(option, Option):
            kind, placeholder, text = option
            if kind is list:
                option = Option(Text(joins=True), placeholder, text)
            else:
                how = {None: {"action": "store_true"}, set: {"action": "append", "metavar": placeholder}}
                rest = {"choices": kind} if isinstance(kind, tuple) else {"type": kind, "metavar": placeholder}
                group.add_argument(flag(name), help=text, **how.get(kind, rest))
                continue
        names = flag(name), *ALIASES.get(name, [])
        if isinstance(option.type, Switch):
            group.add_argument(*names, action="store_true", help=_help(option))
        else:
            menu = "|".join(map(str, option.type.words)) if isinstance(option.type, Menu) else ""
            group.add_argument(
                *names, action=Read, const=option, metavar=option.placeholder or menu, help=_help(option)
            )
