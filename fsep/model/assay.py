"""How often one test errs, for a pool of any size."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from .errors import InputError
from .options.values import Share, Whole, is_number, numeric

Dilution = tuple[tuple[int, float], ...]  # Pool sizes, smallest first, each with its sensitivity.
LONGEST_TABLE = 100


class Accuracy(Share):
    """How often a test is right."""

    def __init__(self) -> None:
        super().__init__(above=0.5, most=1)

    def advice(self, value: Any) -> str:
        if super().advice(value) or not (is_number(value) and 0 <= value < 0.5):
            return super().advice(value)
        return f"If that is how often a test is wrong, write {self.shown(1 - value)}"


class Sensitivity(Accuracy):
    """One figure for all tests, or a table by pool size.

    >>> Sensitivity().read("8=0.96,1=0.99", "--sensitivity")
    ((1, 0.99), (8, 0.96))
    """

    annotation = "float | str | Mapping[int, float]"

    def convert(self, given: Any) -> Any:
        figure = super().convert
        if not (isinstance(given, str) and "=" in given):
            return figure(given)
        entries = (entry.partition("=") for entry in given.split(","))
        return [(numeric(size), figure(text.strip())) for size, _, text in entries]

    def check(self, value: Any, name: str) -> float | Dilution:
        entries = list(value.items()) if isinstance(value, Mapping) else value
        figure = super().check
        if not isinstance(entries, list | tuple):
            return float(figure(value, name))
        if not all(
            isinstance(entry, list | tuple) and len(entry) == 2 and Whole().allows(entry[0]) for entry in entries
        ):
            raise InputError(f"{name}: each entry of the table is a pool size from 1 up, with its sensitivity")
        table = tuple(sorted((int(size), figure(each, name)) for size, each in entries))
        if not 0 < len(dict(table)) == len(table) <= LONGEST_TABLE:
            raise InputError(f"{name}: the table must list 1 to {LONGEST_TABLE} pool sizes, each once")
        for (small, first), (large, second) in pairwise(table):
            if second > first:
                raise InputError(
                    f"{name} rises from {self.shown(first)} for pools of {small} to {self.shown(second)} for pools of "
                    f"{large}, which dilution cannot do. If the validation cannot tell them apart, give both the lower"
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
