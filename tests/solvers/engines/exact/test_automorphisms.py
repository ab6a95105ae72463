import itertools
import random

import networkx as nx
import pytest

from fsep_solvers.engines.exact.automorphisms import automorphisms


def group_of(generators, atoms):
    group = [tuple(range(atoms))]
    known = set(group)
    for element in group:
        fresh = {tuple(images[a] for a in element) for images in generators} - known
        known |= fresh
        group += fresh
    return known


def test_the_whole_group_of_a_small_family_is_found():
    rng, symmetric = random.Random(0), 0
    for _ in range(100):
        sets = list({tuple(sorted(rng.sample(range(5), rng.randint(0, 3)))) for _ in range(rng.randint(1, 6))})
        kinds = [rng.choice([7, 7, 7, 1 << 30]) for _ in range(5)]
        true = {
            images
            for images in itertools.permutations(range(5))
            if {tuple(sorted(images[a] for a in s)) for s in sets} == set(sets) and [kinds[a] for a in images] == kinds
        }
        orbits, generators = automorphisms(sets, kinds)
        assert group_of(generators, 5) == true and orbits == [min(images[a] for images in true) for a in range(5)]
        symmetric += len(true) > 1
    assert symmetric > 30


@pytest.mark.parametrize(
    ("graph", "order"),
    [
        (nx.petersen_graph(), 120),
        (nx.cycle_graph(21), 42),
        (nx.wheel_graph(16), 30),
        (nx.grid_2d_graph(4, 4), 8),
        (nx.hypercube_graph(4), 384),
        (nx.balanced_tree(2, 3), 128),
        (nx.frucht_graph(), 1),
    ],
    ids=lambda value: str(value)[:24],
)
def test_graphs_have_their_known_groups(graph, order):
    number = dict(zip(graph, random.Random(0).sample(range(len(graph)), len(graph))))
    edges = [tuple(sorted(map(number.get, edge))) for edge in graph.edges]
    assert len(group_of(automorphisms(edges, [0] * len(graph))[1], len(graph))) == order
