"""Whether a symmetric code stays valid with one more orbit, with no table of outcomes.

If two subsets' unions lie too close, the group moves one of them onto a subset that holds the new orbit's first word.
The other then consists of words that this union nearly covers, and those are few.
"""

from typing import NamedTuple

from ...problem import Array
from ..bits import popcount
from ..compiling import step


class Covers(NamedTuple):
    wanted: Array  # By size: whether such subsets' unions must lie apart.
    distance: int
    overlap: int  # If not 0, all that is asked is that no two words share more pools.
    near: Array  # The words that the union on trial nearly covers.
    picks: Array  # Two subsets being enumerated: by depth, the last place taken,
    unions: Array  # and the union so far.


@step
def _close_subsets(covers: Covers, near: int, union: int) -> int:
    """How many subsets of the first `near` nearly covered words lie too close to `union`, counted up to 2."""
    picks, unions = covers.picks[1], covers.unions[1]
    found = 1 if covers.wanted[0] and popcount(union) < covers.distance else 0
    depth = 1
    picks[1] = -1
    while depth and found < 2:
        picks[depth] += 1
        if picks[depth] == near:
            depth -= 1
            continue
        other = unions[depth - 1] | covers.near[picks[depth]]
        if covers.wanted[depth] and popcount(other ^ union) < covers.distance:
            found += 1
        if depth + 1 < len(covers.wanted) and popcount(other & ~union) < covers.distance:
            unions[depth] = other
            picks[depth + 1] = picks[depth]
            depth += 1
    return found


@step
def _confused(covers: Covers, words: Array, count: int, union: int) -> bool:
    """Whether this union of some of the words lies too close to that of another subset."""
    near = 0
    for k in range(count):
        covers.near[near] = words[k]
        near += popcount(words[k] & ~union) < covers.distance
    return _close_subsets(covers, near, union) > 1


@step
def stays_valid(covers: Covers, words: Array, count: int, first: int) -> tuple[bool, int]:
    """Whether no subset of `words[:count]` that holds `words[first]` is confused with another; and the work."""
    if covers.overlap:
        for k in range(count):
            if k != first and popcount(words[k] & words[first]) > covers.overlap:
                return False, 12 + k
        return True, 12 + count
    picks, unions = covers.picks[0], covers.unions[0]
    unions[1] = words[first]
    cost = 12 + count * (covers.distance + 1) // 3
    if covers.wanted[1] and _confused(covers, words, count, unions[1]):
        return False, cost
    work = cost
    depth = 2
    picks[2] = -1
    while 1 < depth < len(covers.wanted):
        picks[depth] += 1
        if picks[depth] == count:
            depth -= 1
        elif picks[depth] != first:
            unions[depth] = unions[depth - 1] | words[picks[depth]]
            work += cost
            if covers.wanted[depth] and _confused(covers, words, count, unions[depth]):
                return False, work
            if depth + 1 < len(covers.wanted):
                picks[depth + 1] = picks[depth]
                depth += 1
    return True, work
