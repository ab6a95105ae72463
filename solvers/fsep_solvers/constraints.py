"""What a lab asks of its pools, besides telling the sets apart. Each constraint is one class.

It says how it is verified (`holds`), encoded in the exact model (`encode`) and priced in a local search (`price`).
The simplest, each a `Cap`, only limit a pool's size or a column's weight. Every engine keeps those.

No constraint may care in which order the pools stand, since the exact model sorts them.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Pools = list[list[int]]

UNLIMITED = 1 << 30


class Caps(NamedTuple):
    """The greatest sum of a row and of each column. No engine makes a move that passes one."""

    pool: int
    splits: Array  # By atom.

    @classmethod
    def of(cls, atoms: int, constraints: Iterable[Constraint] = ()) -> Caps:
        caps = cls(UNLIMITED, np.full(atoms, UNLIMITED, np.int64))
        for constraint in constraints:
            if isinstance(constraint, Cap):
                caps = constraint.tighten(caps)
        return caps

    def heaviest(self, tests: int) -> int:
        """The greatest weight that all columns can have at once."""
        return min(tests, int(self.splits.min()), self.pool * tests // len(self.splits))

    def cut(self, pools: Iterable[Sequence[int]]) -> Pools:
        """With any pool that is too large in pieces, which tell apart and clear all that it did."""
        return [list(pool[k : k + self.pool]) for pool in pools for k in range(0, len(pool), self.pool)]


class Cells(Protocol):
    """The exact model, as a constraint sees it. A cell is a variable, true where an atom is in a pool."""

    columns: list[list[int]]  # The cells, by atom and pool,
    pools: list[list[int]]  # and by pool and atom.
    heaviest: list[int]  # By atom: the most pools that it may join.

    @property
    def formula(self) -> Any: ...


class Constraint(ABC):
    """On numbered atoms. Subclasses are frozen dataclasses: two that are equal ask the same."""

    option: ClassVar[str]  # The option that asks for it.
    certified: ClassVar[bool] = False  # Whether the checker's formula has it. If not, refutations do without it.
    counts_people: ClassVar[bool] = True  # Whether it matters how many people share a column.

    @classmethod
    @abstractmethod
    def on_atoms(cls, value: Any, atoms: Sequence[Sequence[int]]) -> Constraint:
        """From the option's value. Each atom is listed as the people who can stand for it in a pool."""

    @abstractmethod
    def holds(self, pools: Pools) -> bool: ...

    @abstractmethod
    def encode(self, model: Cells) -> None: ...

    @abstractmethod
    def price(self, matrix: Array) -> Array:
        """For each cell, a whole number: how flipping it changes the amount of violation."""

    def among(self, atoms: Sequence[int]) -> Constraint:
        """What follows for these atoms alone, numbered in this order."""
        return self

    def before_repeating(self, times: int) -> Constraint:
        """What pools must keep, if the constraint is to hold when each is taken so many times."""
        return self


class Cap(Constraint):
    """A constraint that only limits the sums of rows or of columns."""

    @abstractmethod
    def tighten(self, caps: Caps) -> Caps: ...

    def price(self, matrix: Array) -> Array:
        """A move past the cap is never made, and all others are free."""
        return np.zeros(matrix.shape, np.int64)


@dataclass(frozen=True)
class MaxPool(Cap):
    most: int

    option = "max_pool"
    certified = True

    @classmethod
    def on_atoms(cls, value: int, atoms: Sequence[Sequence[int]]) -> MaxPool:
        return cls(value)

    def holds(self, pools: Pools) -> bool:
        return all(len(pool) <= self.most for pool in pools)

    def encode(self, model: Cells) -> None:
        for pool in model.pools:
            model.formula.at_most(pool, self.most)

    def tighten(self, caps: Caps) -> Caps:
        return caps._replace(pool=min(caps.pool, self.most))


@dataclass(frozen=True)
class MaxSplits(Cap):
    most: tuple[int, ...]  # By atom: the aliquots that its people have between them.

    option = "max_splits"
    certified = True
    counts_people = False

    @classmethod
    def on_atoms(cls, value: int, atoms: Sequence[Sequence[int]]) -> MaxSplits:
        return cls(tuple(value * len(people) for people in atoms))

    def holds(self, pools: Pools) -> bool:
        return all(splits <= self.most[a] for a, splits in Counter(chain(*pools)).items())

    def encode(self, model: Cells) -> None:
        model.heaviest = list(map(min, model.heaviest, self.most))

    def tighten(self, caps: Caps) -> Caps:
        return caps._replace(splits=np.minimum(caps.splits, self.most))

    def among(self, atoms: Sequence[int]) -> MaxSplits:
        return MaxSplits(tuple(self.most[a] for a in atoms))

    def before_repeating(self, times: int) -> MaxSplits:
        return MaxSplits(tuple(most // times for most in self.most))


CONSTRAINTS: list[type[Constraint]] = [MaxPool, MaxSplits]  # In the order in which the checker encodes them.
