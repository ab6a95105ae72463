"""Outbreaks on a graph by the thousand, in compiled code."""

from __future__ import annotations

from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np

from fsep_solvers.engines.compiling import kernel

from ..model.graph import Graph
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
