"""Draw outbreaks from an instance."""

from __future__ import annotations

import random
import statistics
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import accumulate
from typing import Any

from ..model.graph import Graph
from ..model.instance import Instance
from ..model.people import Group
from ..model.quality import Z95

STEPS = 2_000_000  # The edges that `plain_outbreaks` tries: a fifth of a second.


def plain_outbreaks(graph: Graph, rng: random.Random) -> Iterator[tuple[Group, int]]:
    """Outbreaks as sets of nodes, without end and without a compiler, each with the work that it took."""
    nodes = range(len(graph.nodes))
    weights = list(accumulate(graph.weight))
    while True:
        members = rng.choices(nodes, cum_weights=weights)
        ill = set(members)
        work = 30
        for a in members:
            work += len(graph.links[a])
            for b, chance in graph.links[a].items():
                if b not in ill and rng.random() < chance:
                    ill.add(b)
                    members.append(b)
        yield tuple(sorted(members)), work


def some_outbreaks(graph: Graph, seed: int, most: int = 20_000, steps: int = STEPS) -> list[Group]:
    """As many as a fixed amount of work gives, and at least 20."""
    drawn = []
    spent = 0
    for nodes, work in plain_outbreaks(graph, random.Random(seed)):
        drawn.append(nodes)
        spent += work
        if len(drawn) == most or (spent > steps and len(drawn) >= 20):
            break
    return drawn


def spreading(instance: Instance, rng: random.Random) -> Callable[[int], Group]:
    """A function that draws an outbreak from so many first cases, in groups that are infected in part."""
    spread = instance.spread
    people = range(len(instance.people))
    weights = list(accumulate(instance.first_case))
    formations = list(accumulate(formation.p for formation in instance.formations))

    def outbreak(first_cases: int) -> Group:
        (sources,) = rng.choices(spread.sources, cum_weights=formations)
        ill: set[int] = set()
        for first in rng.choices(people, cum_weights=weights, k=first_cases):
            ill |= sources[first].certain
            ill.update(i for i, chance in spread.chances(first, sources[first]).items() if rng.random() < chance)
        return tuple(sorted(ill))

    return outbreak


def draw(instance: Instance, count: int, seed: Any, introductions: int = 1, scale: float = 1) -> Counter[Group]:
    """Outbreaks as sets of people, each from 1 to `introductions` patients zero. Listed sets are drawn evenly."""
    from numpy.random import default_rng

    generator = default_rng(seed)
    if instance.kind == "edges":
        from .percolation import node_outbreaks

        graph = instance.graph
        return Counter(
            {graph.people(s): n for s, n in node_outbreaks(graph, count, generator, introductions, scale).items()}
        )
    rng = random.Random(int(generator.integers(1 << 62)))
    if instance.kind == "sets":
        return Counter(rng.choices(instance.sets, k=count))
    if instance.kind == "spread":
        starts = (rng.randint(1, min(introductions, 20)) for _ in range(count))
        outbreak = spreading(instance, rng)
        return Counter(map(outbreak, starts))
    people = range(len(instance.people))
    weights = list(accumulate(instance.first_case))
    drawn: Counter[Group] = Counter()
    picks = Counter(rng.choices(range(len(instance.formations)), [f.p for f in instance.formations], k=count))
    for f, times in sorted(picks.items()):
        clusters = instance.formations[f].clusters
        home = {i: c for c, cluster in enumerate(clusters) for i in cluster}
        cases = (
            rng.choices(people, cum_weights=weights, k=rng.randint(1, min(introductions, 20))) for _ in range(times)
        )
        for hit, n in Counter(frozenset(home[i] for i in first) for first in cases).items():
            drawn[tuple(sorted(i for c in hit for i in clusters[c]))] += n
    return drawn


def shuffled_outbreaks(instance: Instance, count: int, seed: list[int], scale: float = 1) -> list[Group]:
    """From one patient zero, and in random order, so that the first of them are a fair sample too."""
    outbreaks = list(draw(instance, count, seed, scale=scale).elements())
    random.Random(str(seed)).shuffle(outbreaks)
    return outbreaks


def quick_outbreaks(instance: Instance, most: int) -> list[Group]:
    """The same without a compiler, and fewer where they are large."""
    if instance.kind == "edges":
        return list(map(instance.graph.people, some_outbreaks(instance.graph, 0, most, STEPS // 4)))
    largest = len(instance.spread.widest.reach) if instance.kind == "spread" else 1
    return shuffled_outbreaks(instance, max(20, min(most, STEPS // 20 // largest)), [0])


def typical_size(instance: Instance) -> str:
    """The mean size of an outbreak, in words."""
    if chances := instance.outbreaks:
        return f"Mean outbreak size: {sum(len(s) * p for s, p in chances.items()):.3g} people."
    graph = instance.graph
    sizes = [sum(len(graph.nodes[a]) for a in nodes) for nodes in some_outbreaks(graph, 0)]
    mean = statistics.fmean(sizes)
    margin = Z95 * statistics.stdev(sizes) / len(sizes) ** 0.5
    return (
        f"Mean outbreak size: an estimated {mean:.2f} people (95% interval {mean - margin:.2f} to {mean + margin:.2f})."
    )
