"""The largest outbreaks. Pools that clear everyone outside a set do so for all of its subsets too."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from .people import Group


class Envelope(NamedTuple):
    """A set of people. It also stands for the set without any one of its `parts`, which are disjoint."""

    members: Group
    parts: tuple[Group, ...] = ()

    def sets(self) -> Iterator[Group]:
        yield self.members
        for part in map(set, self.parts):
            yield tuple(i for i in self.members if i not in part)
