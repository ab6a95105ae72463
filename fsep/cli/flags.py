"""Options as flags."""

from __future__ import annotations

import argparse
import re
from typing import Any

from ..model.options import Options, flag
from ..model.options.values import Switch

ALIASES = {"cover_free": ["--disjunct"]}
SPACED = {"format": "+"}  # Its entries may stand apart, with no commas.


class Read(argparse.Action):
    """Reads the option that is its `const`, with what the same flag gave before if the option is a list."""

    def __call__(self, parser: Any, namespace: argparse.Namespace, value: Any, option: str | None = None) -> None:
        texts = vars(namespace).setdefault("texts", {}).setdefault(self.dest, [])
        texts += value if self.nargs else [value]
        setattr(namespace, self.dest, self.const.read(self.const.type.gathered(texts), self.dest))


def add_flags(parser: Any, options: Options, title: str = "") -> None:
    group = parser.add_argument_group(title) if title else parser
    for name, option in options.items():
        names = flag(name), *ALIASES.get(name, [])
        words = re.sub(r"`(\w+)`", lambda other: flag(other[1]), option.described).replace("%", "%%")
        if isinstance(option.type, Switch):
            group.add_argument(*names, action="store_true", help=words)
        else:
            shown = option.type.placeholder
            group.add_argument(*names, action=Read, const=option, nargs=SPACED.get(name), metavar=shown, help=words)
