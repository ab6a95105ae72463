"""Random subgroups of the affine and projective groups, acting on the pools by their cosets.

A permutation is a `bytes` of images, so that `first.translate(second)` composes two at the speed of C.
"""

from __future__ import annotations

import numpy as np

from ...problem import Array
from ..constructions.fields import field, prime_power

MOST_ORDER = 1500
MOST_FIXED = 2  # Pools that the whole group leaves alone.
SUBGROUPS = 14


def closure(generators: list[bytes]) -> list[bytes]:
    """The group's elements, the identity first. Empty if there are too many."""
    tables = [generator.ljust(256) for generator in generators]
    group = [bytes(range(len(generators[0])))]
    known = set(group)
    for element in group:
        for table in tables:
            if (product := element.translate(table)) not in known:
                known.add(product)
                group.append(product)
        if len(group) > MOST_ORDER:
            return []
    return group


def _affine(q: int, rng: np.random.Generator) -> list[Array]:
    """Maps x -> a x^(p^i) + b of GF(q)."""
    gf = field(q)
    x = np.arange(q)
    shifts = [gf.add(x, b) for b in rng.integers(1, q, rng.integers(1, gf.m + 2))]
    twists = [gf.p ** int(rng.integers(gf.m)) for _ in range(rng.integers(1, 3))]
    return shifts + [gf.times(rng.integers(1, q), gf.power(x, twist)) for twist in twists]


def _projective(q: int, rng: np.random.Generator) -> list[Array]:
    """Two random products of affine maps and x -> 1/x, on GF(q) with a point at infinity."""
    inverse = np.array([q, *field(q).power(np.arange(1, q), -1), 0])
    moves = [inverse, *(np.append(move, q) for move in _affine(q, rng))]
    products = [np.arange(q + 1)] * 2
    for k in range(24):
        products[k % 2] = moves[rng.integers(len(moves))][products[k % 2]]
    return products


def _linear(q: int, rng: np.random.Generator) -> list[Array]:
    """The shifts of GF(q) as a vector space, and one or two random invertible matrices."""
    gf = field(q)
    places = gf.p ** np.arange(gf.m)
    vectors = np.arange(q)[:, None] // places % gf.p
    images = (vectors @ rng.integers(gf.p, size=(gf.m, gf.m)) % gf.p @ places for _ in range(20))
    invertible = [image for image in images if len(set(image.tolist())) == q]
    return [gf.add(np.arange(q), place) for place in places] + invertible[: rng.integers(1, 3)]


def _factor(degree: int, rng: np.random.Generator) -> list[Array]:
    """Generators of a group that permutes about so many points, or a whole fraction of them."""
    sizes = [q for q in range(2, degree + 1) if prime_power(q)]
    near = degree / rng.choice([1, 1, 1, 2, 2, 3, 4, 5])
    odds = np.array([0.5 ** abs(q + 0.5 - near) + 0.02 for q in sizes])
    q = int(rng.choice(sizes, p=odds / odds.sum()))
    kinds = [_affine, _affine, _linear, _projective] if q < 14 else [_affine, _affine, _linear]
    return kinds[rng.integers(len(kinds))](q, rng)


def _abstract_group(tests: int, rng: np.random.Generator) -> list[bytes]:
    """One factor, the direct product of two, or a random subgroup of that product."""
    moves = _factor(tests, rng)
    if rng.random() < 0.5:
        degree = len(moves[0])
        others = _factor(max(2, tests // degree + 1), rng)
        still = np.arange(degree + len(others[0]))
        left = [np.append(move, still[degree:]) for move in moves]
        right = [np.append(still[:degree], move + degree) for move in others]
        moves = left + right
        if rng.random() < 0.5:
            moves[-1] = moves[-1][moves.pop(len(left) - 1)]
    return closure([bytes(move.tolist()) for move in moves])


def _on_cosets(group: list[bytes], subgroup: list[bytes]) -> Array:
    """For each element, where it sends each coset."""
    coset: dict[bytes, int] = {}
    leaders: list[bytes] = []
    tables = [element.ljust(256) for element in group]
    for element, table in zip(group, tables):
        if element not in coset:
            coset.update(dict.fromkeys((member.translate(table) for member in subgroup), len(leaders)))
            leaders.append(element)
    return np.array([[coset[leader.translate(table)] for leader in leaders] for table in tables])


def _subgroups(group: list[bytes], rng: np.random.Generator) -> list[list[bytes]]:
    """The stabilisers of the first point, the last and both, and subgroups with random generators."""
    last = len(group[0]) - 1
    found = [[g for g in group if all(g[x] == x for x in points)] for points in ([0], [last], [0, last])]
    for _ in range(SUBGROUPS):
        found.append(closure([group[k] for k in rng.integers(len(group), size=rng.integers(1, 4))]))
    return [*found, group[:1]]


def algebraic_group(tests: int, rng: np.random.Generator) -> Array:
    """A row for each element. The pools fall into a few orbits, the large ones by preference."""
    while True:
        group = _abstract_group(tests, rng)
        subgroups = _subgroups(group, rng) if group else []
        chosen = []
        left = tests
        while fitting := [subgroup for subgroup in subgroups if 1 < len(group) // len(subgroup) <= left]:
            odds = np.array([len(subgroup) ** -2.0 for subgroup in fitting])
            chosen.append(fitting[rng.choice(len(fitting), p=odds / odds.sum())])
            left -= len(group) // len(chosen[-1])
        if chosen and left <= MOST_FIXED:
            images = np.tile(np.arange(left), (len(group), 1))
            for subgroup in chosen:
                images = np.hstack([images, images.shape[1] + _on_cosets(group, subgroup)])
            return images[list({row.tobytes(): k for k, row in enumerate(images)}.values())]
