"""Error-correcting codes. For at most one positive, their words are the columns, and zero stands for nobody.

They are lexicodes (Conway and Sloane, IEEE Transactions on Information Theory 32, 1986), and the Nordstrom-Robinson
code as Hammons, Kumar, Calderbank, Sloane and Solé build it (the same journal, 40, 1994).
"""

from __future__ import annotations

from itertools import product

import numpy as np

from ...problem import WORD, Array

MOST_CHECKS = 22  # The table of syndromes has 2^checks bytes.


def lexicode(dimension: int, distance: int) -> Array | None:
    """A linear code, each of whose message bits takes the first parity bits that will do.

    That gives the Hamming codes for distance 3, and Golay's for 7.
    """
    fewest = np.zeros(1, np.uint8)  # By syndrome: how few bits add up to it.
    parities: list[int] = []
    while len(parities) < dimension:
        parity = int((fewest >= distance - 1).argmax())
        if fewest[parity] >= distance - 1:
            parities.append(parity)
            fewest = np.minimum(fewest, fewest[np.arange(len(fewest)) ^ parity] + 1)
        elif len(fewest) < 1 << MOST_CHECKS:
            fewest = np.append(fewest, fewest + 1)
        else:
            return None
    words = np.zeros(1, np.int64)
    for bit, parity in enumerate(parities):
        words = np.append(words, words ^ (parity << dimension | 1 << bit))
    return words


def _divides_over_z4(divisor: list[int], length: int) -> bool:
    """Whether a monic polynomial, lowest power first, divides x^length - 1."""
    rest = np.zeros(length + 1, np.int64)
    rest[[0, -1]] = -1, 1
    for shift in reversed(range(length - len(divisor) + 2)):
        rest[shift : shift + len(divisor)] -= rest[shift + len(divisor) - 1] * np.array(divisor)
    return not (rest % 4).any()


def nordstrom_robinson() -> Array:
    """256 words of length 15 and distance 5: a cyclic code over Z4, extended, in Gray's map, less one bit."""
    cubic = next([*low, 1] for low in product(range(4), repeat=3) if _divides_over_z4([*low, 1], 7))
    generator = np.array([np.roll([*cubic, 0, 0, 0], shift) for shift in range(4)])
    words = np.array(list(product(range(4), repeat=4))) @ generator
    words = np.hstack([words, -words.sum(axis=1, keepdims=True)]) % 4
    return (words ^ words >> 1) @ 4 ** np.arange(8) >> 1


def _shortened(words: Array, count: int) -> Array:
    """Give up pools, with the words that use them, while so many words are left."""
    while True:
        rests = [words[words >> t & 1 == 0] for t in range(WORD) if (words >> t & 1).any()]
        rest = max(rests, key=len, default=words[:0])
        if len(rest) < count:
            return words
        words = rest


def length_of(words: Array) -> int:
    return int(np.bitwise_or.reduce(words)).bit_count()


def shortest_code(count: int, distance: int) -> Array | None:
    """At least so many words, lightest first and zero among them, on the lowest bits."""
    codes = [lexicode((count - 1).bit_length(), distance)]
    if distance == 5 and count <= 256:
        codes.append(_shortened(nordstrom_robinson(), count))
    words = min((code for code in codes if code is not None), key=length_of, default=None)
    if words is None:
        return None
    used = [t for t in range(WORD) if (words >> t & 1).any()]
    words = sum(((words >> t & 1) << place for place, t in enumerate(used)), np.zeros_like(words))
    return words[np.argsort(np.bitwise_count(words), kind="stable")]
