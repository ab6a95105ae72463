"""A table of flags, and how it joins a parser."""

from __future__ import annotations

import argparse
from typing import Any

from ..model.question import flag

# By name: type or choices, placeholder, help. None is a switch; a list is joined by commas; a set is of repeated flags.
Flags = dict[str, tuple[Any, str, str]]

ALIASES = {"cover_free": ["--disjunct"]}


class Joined(argparse.Action):
    """A list with commas. Given again, it grows."""

    def __call__(self, parser: Any, namespace: argparse.Namespace, value: Any, option: str | None = None) -> None:
        earlier = getattr(namespace, self.dest)
        setattr(namespace, self.dest, f"{earlier},{value}" if earlier else value)


def add_flags(parser: Any, flags: Flags, names: Any = None, title: str = "") -> None:
    group = parser.add_argument_group(title) if title else parser
    for name in names or flags:
        kind, placeholder, text = flags[name]
        if kind is None:
            group.add_argument(flag(name), *ALIASES.get(name, []), action="store_true", help=text)
        elif kind is list:
            group.add_argument(flag(name), action=Joined, metavar=placeholder, help=text)
        elif kind is set:
            group.add_argument(flag(name), action="append", metavar=placeholder, help=text)
        elif isinstance(kind, tuple):
            group.add_argument(flag(name), choices=kind, help=text)
        else:
            group.add_argument(flag(name), type=kind, metavar=placeholder, help=text)
