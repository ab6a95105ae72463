"""How often one test errs, for a pool of any size."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from numbers import Integral, Real
from typing import Any, NamedTuple

from .errors import InputError
from .phrases import quoted

Dilution = tuple[tuple[int, float], ...]  # Pool sizes, smallest first, each with its sensitivity.
LONGEST_TABLE = 100


def share(value: Any, flag: str) -> float:
    """A number from 0 to 1. Labs think in percent, so the message shows how to write one."""
    if isinstance(value, bool) or not isinstance(value, Real) or not (value <= 100 and not value < 0):
        raise InputError(f"{flag} is a share from 0 to 1, such as 0.05 for 5%; not {quoted(value)}")
    number = float(value)
    if number > 1:
        raise InputError(f"{flag} is a share from 0 to 1, not a percentage: for {number:g}%, write {number / 100:g}")
    return number


def accuracy(value: Any, flag: str) -> float:
    number = share(value, flag)
    if number <= 0.5:
        slip = f". If {number:g} is how often it is wrong, write {1 - number:g}" if number < 0.5 else ""
        raise InputError(f"{flag} is how often a test is right, and must be above 0.5{slip}")
    return number


def _parsed(text: str) -> float | list[tuple[int, float]]:
    try:
        if "=" not in text:
            return float(text)
        entries = (entry.split("=") for entry in text.split(","))
        return [(int(size), float(value)) for size, value in entries]
    except ValueError:
        raise InputError(
            f"--sensitivity is a share such as 0.95, or a table by pool size such as 1=0.99,8=0.96; not {quoted(text)}"
        ) from None


def sensitivity_of(value: Any) -> float | Dilution:
    """One figure for all tests, or a table, from any form in which it is given.

    >>> sensitivity_of("8=0.96,1=0.99")
    ((1, 0.99), (8, 0.96))
    """
    value = _parsed(value) if isinstance(value, str) else value
    entries = list(value.items()) if isinstance(value, Mapping) else value
    if not isinstance(entries, list | tuple):
        return accuracy(value, "--sensitivity")
    pairs = all(isinstance(entry, list | tuple) and len(entry) == 2 for entry in entries)
    if not pairs or not all(isinstance(size, Integral) and 0 < int(size) < 10**9 for size, _ in entries):
        raise InputError("--sensitivity: each entry of the table is a pool size from 1 up, with its sensitivity")
    table = tuple(sorted((int(size), accuracy(figure, "--sensitivity")) for size, figure in entries))
    if not 0 < len(dict(table)) == len(table) <= LONGEST_TABLE:
        raise InputError(f"--sensitivity: the table must list 1 to {LONGEST_TABLE} pool sizes, each once")
    for (small, first), (large, second) in pairwise(table):
        if second > first:
            raise InputError(
                f"--sensitivity rises from {first:g} for pools of {small} to {second:g} for pools of {large}, "
                "which dilution cannot do. If the validation cannot tell them apart, give both the lower figure"
            )
    return table


class Assay(NamedTuple):
    """Each test errs on its own."""

    sensitivity: float | Dilution
    specificity: float

    @property
    def table(self) -> Dilution:
        return self.sensitivity if isinstance(self.sensitivity, tuple) else ()

    def detects(self, size: int) -> float:
        """The sensitivity for a pool of this size. No curve is assumed: it is that of the next size listed.

        >>> Assay(((1, 0.99), (8, 0.96)), 1).detects(2)
        0.96
        """
        if not isinstance(self.sensitivity, tuple):
            return self.sensitivity
        return next((figure for listed, figure in self.table if listed >= size), self.table[-1][1])

    def describe(self) -> str:
        by_size = ", ".join(f"{figure:g} up to {size}" for size, figure in self.table)
        sensitivity = f"by pool size {by_size}" if by_size else f"{self.sensitivity:g}"
        return f"sensitivity {sensitivity}; specificity {self.specificity:g}"
