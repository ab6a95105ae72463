"""Finite fields, for the constructions and the groups. An element is its coefficients, read as digits to base p."""

from __future__ import annotations

from functools import cache
from itertools import count
from math import isqrt
from typing import Any

import numpy as np

from ...problem import Array


def prime_power(q: int) -> tuple[int, int] | None:
    """(p, m) where q is p^m."""
    p = next((d for d in range(2, isqrt(q) + 1) if q % d == 0), q)
    m = next(m for m in count(1) if p**m >= q)
    return (p, m) if q > 1 and p**m == q else None


class Field:
    """GF(q). Its operations take integers or arrays of them."""

    def __init__(self, q: int) -> None:
        factors = prime_power(q)
        assert factors
        self.q = q
        self.p, self.m = factors
        self.powers = next(np.array(cycle) for tail in range(1, q) if len(cycle := self._powers_of_x(tail)) == q - 1)
        self.logs = np.zeros(q, np.int64)
        self.logs[self.powers] = np.arange(q - 1)

    def _powers_of_x(self, tail: int) -> list[int]:
        """Where x^m stands for `tail`. They are all q - 1 non-zero elements exactly if that makes a field."""
        places = [self.p**k for k in range(self.m)]
        multiples = [sum(tail // place * c % self.p * place for place in places) for c in range(self.p)]
        cycle = [1]
        while len(cycle) < self.q:
            top, rest = divmod(cycle[-1], places[-1])
            element = self.add(rest * self.p, multiples[top])
            if element == 1:
                return cycle
            cycle.append(element)
        return []

    def add(self, a: Any, b: Any) -> Any:
        return sum((a // self.p**k + b // self.p**k) % self.p * self.p**k for k in range(self.m))

    def times(self, a: Any, b: Any) -> Array:
        return np.where((a == 0) | (b == 0), 0, self.powers[(self.logs[a] + self.logs[b]) % (self.q - 1)])

    def power(self, a: Any, exponent: int) -> Array:
        """0 stays 0, whatever the exponent."""
        return np.where(a == 0, 0, self.powers[self.logs[a] * exponent % (self.q - 1)])


field = cache(Field)
