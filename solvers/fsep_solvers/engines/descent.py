"""The compiled core of the local search, for columns that fit a machine word.

Each step takes two sets with the same outcome and gives one of their atoms its cheapest new column.
A collision costs the price of its outcome. A step that finds nothing better raises that price, and
prices halve now and then, which is what moves the search off a plateau.

Outcomes live in a chained table. Up to DIRECT tests an outcome is its own slot; beyond that it is
hashed, so memory follows the number of sets and not 2^T.
"""

from typing import NamedTuple

import numpy as np

from ..problem import Array, Problem
from .bits import below, draw, generator, kernel, lowest, popcount

DIRECT = 21
NEXT, PREVIOUS, LISTED, LIFTED = range(4)
HEAD, PRICE, STAMP = range(3)
UNIT = 64  # One collision outweighs any difference in a column's weight.


class Style(NamedTuple):
    """How the search moves."""

    members: int = 3  # Atoms tried in each step.
    jumps: int = 16  # Random columns tried for each, beside flips and moves of one bit.
    memory: int = 300  # Price rises between two halvings.


@kernel
def _slot(outcome: int, shift: int) -> int:
    return outcome if shift == 0 else ((outcome * 0x2545F4914F6CDD1D) & 0x7FFFFFFFFFFFFFFF) >> shift


@kernel
def _twin(outcome: int, first: int, skip: int, lift: int, outcomes: Array, links: Array) -> int:
    """A set with this outcome in the chain from `first`, other than `skip` and the lifted ones."""
    while first >= 0 and (first == skip or outcomes[first] != outcome or links[first, LIFTED] == lift):
        first = links[first, NEXT]
    return first


@kernel
def _link(s: int, slot: int, table: Array, load: Array, links: Array) -> None:
    first = table[slot, HEAD]
    links[s, NEXT], links[s, PREVIOUS] = first, -1
    if first >= 0:
        links[first, PREVIOUS] = s
    table[slot, HEAD] = s
    load[slot] += 1


@kernel
def _unlink(s: int, slot: int, table: Array, load: Array, links: Array) -> None:
    after, before = links[s, NEXT], links[s, PREVIOUS]
    if before >= 0:
        links[before, NEXT] = after
    else:
        table[slot, HEAD] = after
    if after >= 0:
        links[after, PREVIOUS] = before
    load[slot] -= 1


@kernel
def _neighbours(column: int, room: int, jumps: int, rng: Array, found: Array) -> int:
    """Write the columns to try into `found`, and return how many there are."""
    count = 0
    if popcount(room) <= 6:
        code = room
        while True:
            found[count] = code
            count += 1
            if code == 0:
                return count
            code = (code - 1) & room
    bits = room
    while bits:
        bit = bits & -bits
        bits ^= bit
        found[count] = column ^ bit
        count += 1
        others = room & ~column if column & bit else 0
        while others:
            found[count] = column ^ bit ^ (others & -others)
            others &= others - 1
            count += 1
    sparse = 3 * popcount(column) < popcount(room)
    for _ in range(jumps):
        found[count] = room & draw(rng) & (draw(rng) if sparse else -1)
        count += 1
    return count


@kernel
def _descend(
    starts: Array, members: Array, holder_starts: Array, holders: Array, capacity: Array, max_pool: int,
    columns: Array, allowed: Array, counts: Array, table: Array, load: Array, shift: int, links: Array,
    words: Array, found: Array, tried: int, jumps: int, memory: int, effort: int, rng: Array,
) -> bool:  # fmt: skip
    sets, tests = counts.shape
    outcomes, once, suspects, rests, lifted, raised = (words[0], words[1], words[2], words[3], words[4], words[5])
    fill, full = words[6], 0
    thrift = 1 if max_pool < len(columns) else 0
    for a in range(len(columns)):
        for t in range(tests):
            if columns[a] >> t & 1:
                fill[t] += 1
                full |= (fill[t] >= max_pool) << t
                for k in range(holder_starts[a], holder_starts[a + 1]):
                    counts[holders[k], t] += 1
    # Of the sets that share an outcome, all but at most one are among the suspects.
    listed = np.int64(0)
    for s in range(sets):
        for t in range(tests):
            outcomes[s] |= (counts[s, t] > 0) << t
            once[s] |= (counts[s, t] == 1) << t
        slot = _slot(outcomes[s], shift)
        if load[slot]:
            suspects[listed], links[s, LISTED] = s, 1
            listed += 1
        _link(s, slot, table, load, links)

    lift, nobody, stamp, rises, dear = np.int64(0), np.int64(-1), 0, 0, 0
    while listed and effort > 0:
        pick = below(rng, listed)
        s = suspects[pick]
        clash = _slot(outcomes[s], shift)
        lift += 1
        other = _twin(outcomes[s], np.int64(table[clash, HEAD]), s, lift, outcomes, links)
        if other < 0:
            listed -= 1
            suspects[pick], links[s, LISTED] = suspects[listed], 0
            continue

        # Full pools block every repair, so some steps only look for a lighter column anywhere.
        tidying = thrift > 0 and full != 0 and draw(rng) & 1 == 1
        if tidying:
            s = other = below(rng, sets)
        best, best_atom, best_column, ties = 2 * UNIT, -1, 0, 0
        turn = below(rng, 1 << 20)
        for attempt in range(tried):
            target = s if (turn + attempt) & 1 else other
            size = starts[target + 1] - starts[target]
            if size == 0 or (size == 1 and attempt > 1):
                continue
            a = members[starts[target] + (turn + attempt) // 2 % size]
            if size > 4 and draw(rng) & 1:
                # In a large set, only the sole owner of a bit can clear it.
                for _ in range(min(size, 12)):
                    if not columns[a] & once[target]:
                        a = members[starts[target] + below(rng, size)]
            column, room = columns[a], allowed[a] & (columns[a] | ~full)

            # Lift the sets that this atom can change out of the table.
            lift += 1
            active = 0
            for k in range(holder_starts[a], holder_starts[a + 1]):
                held = holders[k]
                rest = outcomes[held] & ~(once[held] & column)
                if room & ~rest:
                    rests[active], lifted[active], links[held, LIFTED] = rest, held, lift
                    load[_slot(outcomes[held], shift)] -= 1
                    active += 1
            effort -= 20 + 4 * (holder_starts[a + 1] - holder_starts[a])

            own = outcomes[target] & ~(once[target] & column)
            options = _neighbours(column, room, jumps, rng, found)
            effort -= 3 * options
            now = 0
            for option in range(-1, options):
                code = column if option < 0 else found[option]
                if option >= 0 and (own | code == outcomes[target] or popcount(code) > capacity[a]):
                    continue
                ceiling = 1 << 60 if option < 0 else now + best
                cost, k = thrift * popcount(code), 0
                while k < active and cost <= ceiling:
                    outcome = rests[k] | code
                    slot = _slot(outcome, shift)
                    if load[slot] and (
                        shift == 0 or _twin(outcome, np.int64(table[slot, HEAD]), nobody, lift, outcomes, links) >= 0
                    ):
                        cost += UNIT * table[slot, PRICE]
                    k += 1
                effort -= k
                if cost > ceiling:
                    continue
                # Few columns get this far: now count collisions among the lifted sets themselves.
                stamp += 1
                for k in range(active):
                    slot = _slot(rests[k] | code, shift)
                    if table[slot, STAMP] == stamp and load[slot] == 0:
                        cost += UNIT * table[slot, PRICE]
                    table[slot, STAMP] = stamp
                effort -= active
                if option < 0:
                    now = cost
                elif cost <= ceiling:
                    ties = ties + 1 if cost == ceiling else 1
                    if below(rng, ties) == 0:
                        best, best_atom, best_column = cost - now, a, code
            for k in range(active):
                load[_slot(outcomes[lifted[k]], shift)] += 1

        effort -= 20
        if best > -UNIT // 2 and not tidying:
            if table[clash, PRICE] == 1:
                raised[dear] = clash
                dear += 1
            table[clash, PRICE] += 1
            rises += 1
            if rises % memory == 0 or dear == len(raised):
                kept = 0
                for k in range(dear):
                    table[raised[k], PRICE] = (table[raised[k], PRICE] + 1) // 2
                    if table[raised[k], PRICE] > 1 and kept + 1 < len(raised):
                        raised[kept] = raised[k]
                        kept += 1
                dear = kept
        if best > (0 if tidying else UNIT // 2):
            continue

        changed = columns[best_atom] ^ best_column
        columns[best_atom] = best_column
        for t in range(tests):
            if changed >> t & 1:
                fill[t] += 2 * (best_column >> t & 1) - 1
                full = full & ~(1 << t) | (fill[t] >= max_pool) << t
        lift += 1
        for k in range(holder_starts[best_atom], holder_starts[best_atom + 1]):
            held, bits = holders[k], changed
            outcome = outcomes[held] & ~changed
            once[held] &= ~changed
            while bits:
                t = lowest(bits)
                bits &= bits - 1
                counts[held, t] += 2 * (best_column >> t & 1) - 1
                outcome |= (counts[held, t] > 0) << t
                once[held] |= (counts[held, t] == 1) << t
            if outcome != outcomes[held]:
                _unlink(held, _slot(outcomes[held], shift), table, load, links)
                outcomes[held], slot = outcome, _slot(outcome, shift)
                if load[slot] and not links[held, LISTED]:
                    suspects[listed], links[held, LISTED] = held, 1
                    listed += 1
                _link(held, slot, table, load, links)
        effort -= 8 * (holder_starts[best_atom + 1] - holder_starts[best_atom])
    return listed == 0


def descend(problem: Problem, tests: int, columns: Array, allowed: Array, style: Style, effort: int, seed: int) -> bool:
    """Change `columns`, within the `allowed` bits, until no outcomes collide or the effort is spent."""
    sets = len(problem)
    bits = min(tests, max(DIRECT, (4 * sets).bit_length()))
    table = np.zeros((1 << bits, 3), np.int32)
    table[:, HEAD], table[:, PRICE] = -1, 1
    return _descend(
        problem.starts, problem.members, *problem.holders, problem.capacity, problem.max_pool,
        columns, allowed, np.zeros((sets, tests), np.int32), table, np.zeros(1 << bits, np.int32),
        0 if bits == tests else 63 - bits, np.zeros((sets, 4), np.int32),
        np.zeros((7, max(sets, 4096)), np.int64), np.zeros(tests * tests + 64 + style.jumps, np.int64),
        *style, effort, generator(seed),
    )  # fmt: skip
