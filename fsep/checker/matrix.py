"""Does a set of pools tell the candidate sets apart, within the lab's limits?"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations
from math import comb
from typing import NamedTuple

from ..model.graph import Graph, reach
from ..model.people import Group
from ..model.phrases import counted, listing
from ..model.problem import Problem

WIDE = 4096  # With more pools, an outcome is smaller as a set than as an integer.


class Finding(NamedTuple):
    """`separates` is None when it could not be decided."""

    separates: bool | None
    reason: str = ""
    collision: tuple[Group, Group] | None = None


def memberships(pools: Sequence[Group]) -> defaultdict[int, list[int]]:
    rows = defaultdict(list)
    for t, pool in enumerate(pools):
        for person in pool:
            rows[person].append(t)
    return rows


def outcomes(sets: Iterable[Group], pools: Sequence[Group]) -> Iterator[int]:
    """For each set, the pools it turns positive, as bits."""
    rows = memberships(pools)
    column = {i: sum(1 << t for t in ts) for i, ts in rows.items()} if len(pools) <= WIDE else None
    for members in sets:
        outcome = 0
        for i in members:
            outcome |= sum(1 << t for t in rows[i]) if column is None else column.get(i, 0)
        yield outcome


def collision(sets: Sequence[Group], pools: Sequence[Group], distance: int = 1) -> tuple[Group, Group] | None:
    """Two sets whose outcomes differ in fewer than `distance` pools."""
    if len(pools) > WIDE and distance == 1:
        rows = memberships(pools)
        named: dict[frozenset[int], Group] = {}
        pairs = ((named.setdefault(frozenset(t for i in s for t in rows[i]), s), s) for s in sets)
        return next((pair for pair in pairs if pair[0] != pair[1]), None)
    seen: dict[int, Group] = {}
    # Look up every nearby outcome, or compare with every earlier one, whichever is less work.
    by_flips = sum(comb(len(pools), k) for k in range(distance)) <= max(1, len(sets))
    choices = chain.from_iterable(combinations(range(len(pools)), k) for k in range(distance))
    flips = [sum(1 << t for t in bits) for bits in choices] if by_flips else []
    for members, outcome in zip(sets, outcomes(sets, pools)):
        for flip in flips:
            if outcome ^ flip in seen:
                return seen[outcome ^ flip], members
        for other in () if by_flips else seen:
            if (other ^ outcome).bit_count() < distance:
                return seen[other], members
        seen[outcome] = members
    return None


def broken_limit(problem: Problem, pools: Sequence[Group]) -> str:
    instance, question = problem.instance, problem.question
    for t, pool in enumerate(pools, 1):
        if question.max_pool and len(pool) > question.max_pool:
            return f"pool {t} holds {len(pool)} samples, past --max-pool {question.max_pool}"
    for i, splits in Counter(chain(*pools)).items() if question.max_splits else ():
        if question.max_splits and splits > question.max_splits:
            return f"{instance.people[i]} is in {splits} pools, past --max-splits {question.max_splits}"
    return ""


class Blocks(NamedTuple):
    """Why a matrix separates a graph whose outbreaks cannot be listed.

    The `naming` pools take each component whole or not at all, so they show which block of
    components an outbreak is in. Within its block, each node has a pool to itself.
    """

    naming: frozenset[int]
    private: dict[frozenset[int], dict[int, int]]  # By a block's positive naming pools: node -> pool.


def blocks(graph: Graph, pools: Sequence[Group], introductions: int) -> Blocks | None:
    rows = memberships([tuple({graph.node_of[i] for i in pool}) for pool in pools])
    naming = set(range(len(pools))) if introductions == 1 else set()
    for component in graph.components:
        naming -= {t for t, n in Counter(t for a in component for t in rows[a]).items() if n < len(component)}
    members: dict[frozenset[int], list[int]] = {}
    for component in graph.components:
        members.setdefault(frozenset(naming.intersection(rows[component[0]])), []).extend(component)
    private: dict[frozenset[int], dict[int, int]] = {}
    for name, nodes in members.items():
        users = Counter(t for a in nodes for t in rows[a])
        private[name] = {a: t for a in nodes for t in rows[a] if users[t] == 1}
        if len(private[name]) < len(nodes):
            return None
    return Blocks(frozenset(naming), private)


def _graph_collision(problem: Problem, pools: Sequence[Group]) -> tuple[Group, Group] | None:
    """Look among the outbreaks of one and two nodes, then along chains that grow a node at a time."""
    graph, question = problem.instance.graph, problem.question
    small = [graph.people(nodes) for nodes in chain(zip(range(len(graph.nodes))), graph.pairs) if graph.seeded(nodes)]
    if found := collision(small if question.assume_infected else [(), *small], pools):
        return found
    rows = memberships(pools)
    starts = (a for component in sorted(graph.components, key=len, reverse=True) for a in component)
    for _, start in zip(range(100), (a for a in starts if graph.weight[a])):
        order = reach(graph.links, start)
        positive: set[int] = set()
        for k, a in enumerate(order):
            fresh = {t for i in graph.nodes[a] for t in rows[i]} - positive
            if k and len(fresh) < question.distance:
                return graph.people(order[:k]), graph.people(order[: k + 1])
            positive |= fresh
    return None


def examine(problem: Problem, pools: Sequence[Group]) -> Finding:
    """Verify pools against the zero-error question, by their actual ORs."""
    if reason := broken_limit(problem, pools):
        return Finding(False, reason)
    instance, question, family = problem.instance, problem.question, problem.family
    if family is None:
        if not question.errors and blocks(instance.graph, pools, question.introductions):
            return Finding(True)
        clash = _graph_collision(problem, pools)
        if clash is None:
            return Finding(None, "the graph has too many outbreaks to list; no collision was found, and none ruled out")
    else:
        strangers = set(chain(*pools)) - set(family.sampling.chosen) if family.sampling else ()
        if strangers:
            names = listing(instance.labels(sorted(strangers)))
            return Finding(False, f"a level samples one person from each cluster, but the pools also hold {names}")
        clash = collision(family.sets, pools, question.distance)
        if clash is None:
            return Finding(True)
    first, second = (listing(instance.labels(members)) for members in clash)
    alike = (
        f"results that {counted(question.errors, 'wrong pool')} could confuse"
        if question.errors
        else "the same results"
    )
    return Finding(False, f"{{{first}}} and {{{second}}} give {alike}", clash)
