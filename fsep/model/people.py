"""People, and the sets and partitions that they fall into."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

Label = Hashable
Group = tuple[int, ...]  # People by their place in `Instance.people`, ascending.


class Formation(NamedTuple):
    p: float
    clusters: list[Group]


def ordered(sets: Iterable[Group]) -> list[Group]:
    """Distinct sets in the order that certificates count on: by size, then by their people."""
    return sorted(sorted(set(sets)), key=len)
