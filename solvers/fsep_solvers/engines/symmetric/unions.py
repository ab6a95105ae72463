"""Whether a code stays valid with one more word, by a table of its subsets' unions: for few tests and no errors."""

from typing import NamedTuple

from ...problem import Array
from ..compiling import step


class Unions(NamedTuple):
    """Row k of `table` holds the unions of the k-subsets, `held[k]` of them."""

    table: Array
    held: Array
    wanted: Array  # By size: whether such subsets must have distinct unions.
    seen: Array  # By outcome.


@step
def retract(unions: Unions, mark: Array) -> None:
    """Go back to when `held` was `mark`."""
    for k in range(1, len(mark)):
        if unions.wanted[k]:
            for j in range(mark[k], unions.held[k]):
                unions.seen[unions.table[k, j]] = 0
        unions.held[k] = mark[k]


@step
def extend(unions: Unions, word: int) -> bool:
    """Add a word. Stop at the first collision."""
    table, held, wanted, seen = unions
    for k in range(len(held) - 1, 0, -1):
        for j in range(held[k - 1]):
            outcome = table[k - 1, j] | word
            if wanted[k]:
                if seen[outcome]:
                    return False
                seen[outcome] = 1
            table[k, held[k]] = outcome
            held[k] += 1
    return True
