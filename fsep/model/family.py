"""The candidate infected sets that a design must tell apart."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations
from math import comb

from .errors import InputError
from .graph import MOST_MEMBERS, MOST_SETS
from .instance import Instance
from .people import Group, ordered
from .question import Question
from .sampling import Sampling, sampling
from .sizes import within


@dataclass(eq=False)
class Family:
    """Sets of people, in the order of `ordered`. At a level they hold the sampled people only."""

    sets: list[Group]
    sampling: Sampling | None = None

    @cached_property
    def index(self) -> dict[Group, int]:
        return {members: s for s, members in enumerate(self.sets)}

    @cached_property
    def atoms(self) -> list[list[int]]:
        """People who are in exactly the same sets, in order of their first person."""
        holders: dict[int, list[int]] = {}
        for s, members in enumerate(self.sets):
            for i in members:
                holders.setdefault(i, []).append(s)
        alike: dict[Group, list[int]] = {}
        for i in sorted(holders):
            alike.setdefault(tuple(holders.pop(i)), []).append(i)
        return list(alike.values())

    @cached_property
    def atom_sets(self) -> list[Group]:
        """The same sets in the same order, as atoms."""
        if all(people == [a] for a, people in enumerate(self.atoms)):
            return self.sets
        number = {people[0]: a for a, people in enumerate(self.atoms)}
        return [tuple(number[i] for i in members if i in number) for members in self.sets]

    def spread(self, people: Iterable[int]) -> Group:
        """Everyone who takes their status from these people."""
        if self.sampling is None:
            return tuple(sorted(people))
        return tuple(sorted(chain.from_iterable(self._speaks_for.get(i, ()) for i in people)))

    @cached_property
    def _speaks_for(self) -> dict[int, Group]:
        assert self.sampling
        return dict(zip(self.sampling.chosen, self.sampling.clusters))


def _graph_sets(instance: Instance, introductions: int) -> list[Group] | None:
    graph = instance.graph
    if graph.connected is None:
        return None
    clusters = [frozenset(nodes) for nodes in graph.connected if graph.seeded(nodes)]
    found = set(clusters)
    latest = clusters
    work = 0
    for _ in range(min(introductions, len(graph.nodes)) - 1):
        fresh: set[frozenset[int]] = set()
        for nodes in latest:
            fresh.update(nodes | cluster for cluster in clusters if nodes.isdisjoint(cluster))
            work += len(clusters)
            if len(fresh) > 4 * MOST_SETS or work > 10 * MOST_MEMBERS:
                return None
        latest = list(fresh - found)
        found |= fresh
    return [graph.people(nodes) for nodes in found]


def _formation_sets(instance: Instance, introductions: int) -> list[Group]:
    seeded = [[c for c in f.clusters if any(instance.first_case[i] for i in c)] for f in instance.levels or ()]
    sets = list(chain(*seeded))
    count = members = 0
    for clusters in seeded:
        for k in range(1, min(introductions, len(clusters)) + 1):
            count += comb(len(clusters), k)
            members += comb(len(clusters) - 1, k - 1) * sum(map(len, clusters))
            within(count if k > 1 else 0, "candidate sets")
            within(members, "members over all sets")
    for clusters in seeded:
        for k in range(2, min(introductions, len(clusters)) + 1):
            sets += [tuple(sorted(chain(*together))) for together in combinations(clusters, k)]
    return sets


def list_family(instance: Instance, question: Question) -> Family | None:
    """The family for a question; None where the outbreaks are too many to list."""
    if instance.kind == "sets":
        return Family([(), *instance.sets] if question.cover_free and instance.sets[0] else instance.sets)
    sampled = sampling(instance, question) if question.level else None
    try:
        # A level has its formations listed, even where the connected sets are too many.
        by_graph = instance.kind == "edges" and not sampled
        if instance.kind == "spread":
            sets = instance.spread.sets(question.introductions)
        else:
            sets = (_graph_sets if by_graph else _formation_sets)(instance, question.introductions)
        within(len(sets or ()), "candidate sets")
    except InputError as error:
        raise InputError(f"{instance.name}: {error}") from None
    if sets is None:
        return None
    if sampled:
        chosen = set(sampled.chosen)
        sets = [tuple(i for i in members if i in chosen) for members in sets]
    return Family(ordered([(), *sets] if question.allows_nobody else sets), sampled)
