"""Draw outbreaks from an instance."""

from __future__ import annotations

import random
from collections import Counter
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from fsep_solvers.engines.bits import kernel

from ..model.graph import Graph
from ..model.instance import Instance
from ..model.people import Group
from .posterior import Edges, adjacency

BUFFER = 4_000_000


@kernel
def _percolate(edges: Edges, seeds: Any, out: Any, stops: Any, seed: int) -> int:
    """Grow one outbreak from each row of `seeds`, while `out` has room. Return how many were grown."""
    np.random.seed(seed)
    starts, ends, chances = edges
    last_ill = np.full(len(starts) - 1, -1)
    size = 0
    for k in range(len(seeds)):
        if size + len(last_ill) > len(out):
            return k
        head = size
        for a in seeds[k]:
            if last_ill[a] != k:
                last_ill[a] = k
                out[size] = a
                size += 1
        while head < size:
            for e in range(starts[out[head]], starts[out[head] + 1]):
                if last_ill[ends[e]] != k and np.random.random() < chances[e]:
                    last_ill[ends[e]] = k
                    out[size] = ends[e]
                    size += 1
            head += 1
        stops[k + 1] = size
    return len(seeds)


def node_outbreaks(
    graph: Graph, count: int, rng: np.random.Generator, introductions: int = 1, scale: float = 1
) -> Counter[Group]:
    """Outbreaks as sets of nodes. `scale` multiplies the transmission rate of every uncertain edge."""
    starts, ends, chances = adjacency(graph)
    scaled = -np.expm1(scale * np.log1p(-np.array(chances, float)))
    edges = Edges(np.array(starts, np.int64), np.array(ends, np.int64), scaled)
    weight = np.array(graph.weight)
    drawn: Counter[Group] = Counter()
    out = np.empty(BUFFER + len(weight), np.int64)
    while count:
        batch = min(count, 200_000)
        seeds = rng.choice(len(weight), (batch, min(introductions, 20)), p=weight / weight.sum())
        spare = np.arange(seeds.shape[1]) > rng.integers(seeds.shape[1], size=(batch, 1))
        stops = np.zeros(batch + 1, np.int64)
        grown = _percolate(edges, np.where(spare, seeds[:, :1], seeds), out, stops, int(rng.integers(1 << 32)))
        flat = out[: stops[grown]].tolist()
        drawn.update(tuple(sorted(flat[a:b])) for a, b in pairwise(stops[: grown + 1].tolist()))
        count -= grown
    return drawn


def draw(instance: Instance, count: int, seed: Any, introductions: int = 1, scale: float = 1) -> Counter[Group]:
    """Outbreaks as sets of people, each from 1 to `introductions` patients zero. Listed sets are drawn evenly."""
    generator = np.random.default_rng(seed)
    if instance.kind == "edges":
        graph = instance.graph
        return Counter(
            {graph.people(s): n for s, n in node_outbreaks(graph, count, generator, introductions, scale).items()}
        )
    rng = random.Random(int(generator.integers(1 << 62)))
    if instance.kind == "sets":
        return Counter(rng.choices(instance.sets, k=count))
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


def typical_size(instance: Instance) -> str:
    """The mean size of an outbreak, in words."""
    if chances := instance.outbreaks:
        return f"Mean outbreak size: {sum(len(s) * p for s, p in chances.items()):.3g} people."
    count = 500
    sizes = np.array([len(s) for s in draw(instance, count, 0).elements()])
    if sizes.mean() < 20:
        count = 20_000
        sizes = np.array([len(s) for s in draw(instance, count, 0).elements()])
    mean = sizes.mean()
    margin = 1.96 * sizes.std() / count**0.5
    return (
        f"Mean outbreak size: an estimated {mean:.2f} people (95% interval {mean - margin:.2f} to {mean + margin:.2f})."
    )
