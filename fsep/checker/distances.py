"""Find two sets whose outcomes lie too close, from the pools' actual ORs."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import combinations
from operator import and_, or_

from ..model.people import Group

WIDE = 4096  # With more pools, an outcome is smaller as a set than as an integer.
FEW = 24  # So many outcomes are compared pair by pair.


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


def pools_in(outcome: int) -> list[int]:
    return [t for t, bit in enumerate(reversed(bin(outcome))) if bit == "1"]


def _groups(found: list[int], distance: int) -> list[list[int]]:
    """Deal the pools that vary into `distance` blocks, and group the outcomes that agree on a block.

    Two outcomes that differ in fewer pools than there are blocks agree on some block, and so share a group.
    """
    varying = pools_in(reduce(or_, found) ^ reduce(and_, found))
    groups: list[list[int]] = []
    for k in range(distance):
        block = sum(1 << t for t in varying[k::distance])
        alike = defaultdict(list)
        for outcome in found:
            alike[outcome & block].append(outcome)
        groups += [group for group in alike.values() if len(group) > 1]
    return groups


def _close_pair(found: list[int], distance: int) -> tuple[int, int] | None:
    if len(found) > FEW:
        groups = _groups(found, distance)
        if sum(len(group) ** 2 for group in groups) < len(found) ** 2:  # Else grouping saves no comparisons.
            return next(filter(None, (_close_pair(group, distance) for group in groups)), None)
    return next(((a, b) for a, b in combinations(found, 2) if (a ^ b).bit_count() < distance), None)


def _twins(sets: Sequence[Group], pools: Sequence[Group]) -> tuple[Group, Group] | None:
    rows = memberships(pools)
    seen: dict[frozenset[int], Group] = {}
    for members in sets:
        earlier = seen.setdefault(frozenset(t for i in members for t in rows[i]), members)
        if earlier != members:
            return earlier, members
    return None


def collision(sets: Sequence[Group], pools: Sequence[Group], distance: int) -> tuple[Group, Group] | None:
    """Two of these distinct sets whose outcomes differ in fewer than `distance` pools."""
    if len(pools) > WIDE:
        # A pool that is there `distance` times keeps far enough apart all that it tells apart.
        twins = _twins(sets, [pool for pool, times in Counter(pools).items() if times >= distance])
        if not twins or distance == 1:
            return twins
    owner: dict[int, Group] = {}
    for members, outcome in zip(sets, outcomes(sets, pools)):
        if outcome in owner:
            return owner[outcome], members
        owner[outcome] = members
    if distance > 1 and (pair := _close_pair(list(owner), distance)):
        return owner[pair[0]], owner[pair[1]]
    return None
