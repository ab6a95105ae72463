"""Find the pairs of sets whose outcomes lie close, without comparing all pairs.

Deal the pools into d blocks. Two outcomes that differ in fewer than d pools agree on some block, so only those that
share a block's bits are compared. A group that is still large is dealt again.
Manku, Jain and Das Sarma use this pigeonhole argument to find near-duplicate pages (WWW 2007).
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..problem import Array, Incidence, Pools, Problem
from .bits import holders_of, popcount
from .compiling import kernel

MOST_PAIRS = 3_000_000
SMALL_GROUP = 1_000_000  # Pairs times words.


@kernel
def _mark(family: Incidence, outcomes: Array, t: int, pool: Array) -> None:
    for a in pool:
        for s in holders_of(family, a):
            outcomes[s, t >> 6] |= 1 << (t & 63)


def outcomes_of(problem: Problem, pools: Pools) -> Array:
    """A row for each set, in words of 64 pools."""
    outcomes = np.zeros((len(problem), len(pools) // 64 + 1), np.int64)
    for t, pool in enumerate(pools):
        _mark(problem.incidence, outcomes, t, np.array(pool, np.int64))
    return outcomes


@kernel
def _compare(outcomes: Array, sets: Array, starts: Array, ends: Array, distance: int, found: Array, count: int) -> int:
    """Within each group of `sets`, add the close pairs to `found` while it has room. Return the new count."""
    for g in range(len(starts)):
        for i in range(starts[g], ends[g]):
            for j in range(starts[g], i):
                gap = 0
                for w in range(outcomes.shape[1]):
                    gap += popcount(outcomes[i, w] ^ outcomes[j, w])
                if gap < distance:
                    if count == len(found):
                        return count
                    found[count] = (sets[j] << 28 | sets[i]) << 6 | gap
                    count += 1
    return count


def _groups(outcomes: Array, sets: Array, distance: int, rng: np.random.Generator) -> Iterator[tuple[Array, ...]]:
    """Sets in some order, with the starts and ends of groups. Every close pair lies in a group."""
    rows = outcomes[sets]
    varying = np.bitwise_or.reduce(rows) ^ np.bitwise_and.reduce(rows)
    places = rng.permutation(np.flatnonzero(varying[:, None] >> np.arange(64) & 1))
    parts = []
    for block in np.array_split(places, distance):
        mask = np.zeros_like(varying)
        np.bitwise_or.at(mask, block >> 6, 1 << (block & 63))
        kept = rows & mask
        keys = (kept ^ kept >> 32 & 0xFFFFFFFF) @ (rng.integers(1 << 62, size=len(mask)) | 1)
        order = np.argsort(keys, kind="stable")
        starts, sizes = np.unique(keys[order], return_index=True, return_counts=True)[1:]
        parts.append((sets[order], starts, sizes))
    if sum(int(sizes @ sizes) for _, _, sizes in parts) >= len(sets) ** 2:  # Grouping saves no comparisons.
        yield sets, np.array([0]), np.array([len(sets)])
        return
    for ordered, starts, sizes in parts:
        large = sizes**2 * len(varying) > SMALL_GROUP
        yield ordered, starts[~large], (starts + sizes)[~large]
        for start, size in zip(starts[large], sizes[large]):
            yield from _groups(outcomes, ordered[start : start + size], distance, rng)


def close_pairs(outcomes: Array, distance: int, rng: np.random.Generator) -> tuple[Array, bool]:
    """Rows of (set, set, their distance) where that is below `distance`; and whether these are all."""
    found = np.empty(MOST_PAIRS, np.int64)
    count = 0
    for sets, starts, ends in _groups(outcomes, np.arange(len(outcomes)), distance, rng):
        count = _compare(outcomes[sets], sets, starts, ends, distance, found, count)
        if count == len(found):
            break
    codes = np.sort(found[:count])
    codes = codes[np.diff(codes, prepend=-1) > 0]
    return np.array([codes >> 34, codes >> 6 & (1 << 28) - 1, codes & 63]).T, count < len(found)
