"""The largest outbreaks. Pools that clear everyone outside a set do so for all of its subsets too."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from .graph import Graph
from .people import Group


class Envelope(NamedTuple):
    """A set of people. It also stands for the set without any one of its `parts`, which are disjoint."""

    members: Group
    parts: tuple[Group, ...] = ()

    def sets(self) -> Iterator[Group]:
        yield self.members
        for part in map(set, self.parts):
            yield tuple(i for i in self.members if i not in part)


def graph_envelopes(graph: Graph, introductions: int) -> list[Envelope]:
    """Every outbreak lies in one of these. They ask for more than a graph needs: a part may disconnect the rest."""
    regions = graph.components
    if introductions > 1:
        regions = [[a for component in graph.components for a in component]]
    return [Envelope(graph.people(nodes), tuple(tuple(graph.nodes[a]) for a in nodes)) for nodes in regions]
