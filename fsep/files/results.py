"""The filled sheets of results: for each pool, or each person retested, positive, negative or unknown."""

from __future__ import annotations

import re
from collections.abc import Callable

from ..model.design import Design
from ..model.errors import InputError
from ..model.phrases import quoted
from .pool_lists import PERSON_NAMES, Labels
from .roster import ID_NAMES
from .table import Table, key, number, read_table
from .text import PathLike, about, read_bytes

POOLS = ("pool", "pool number", "pool id", "pool no", "test")
PEOPLE = ("person", *PERSON_NAMES, *ID_NAMES)
POSITIVE = {"+", "pos", "positive", "p", "detected", "reactive", "yes", "y", "true"}
NEGATIVE = {
    "-",
    "\u2212",
    "\u2013",
    "neg",
    "negative",
    "n",
    "notdetected",
    "undetected",
    "nd",
    "nonreactive",
    "no",
    "false",
}
UNKNOWN = {"", "?", "na", "invalid", "inconclusive", "indeterminate", "equivocal", "unknown", "failed", "fail", "error",
           "void", "missing", "pending", "repeat", "null", "nan", "none"}  # fmt: skip
NO_CURVE = {"undetermined", "undet", "noct", "nocq", "noamp"}  # How qPCR instruments write a negative.


def _result(cell: str, cutoff: float | None) -> bool | None:
    value = number(cell)
    word = re.sub(r"[\s_./#'()]|(?<=[a-z])-(?=[a-z])", "", cell.casefold())
    if cutoff is not None:
        if value is not None and 1 < value <= 100:
            return value <= cutoff
        if value is not None:
            raise InputError(f"{cell} is not a Ct value; write pos or neg, or leave out --ct-cutoff")
        if word in NO_CURVE or (cell.startswith(">") and (number(cell[1:].strip()) or 0) >= cutoff):
            return False
    if value is not None:
        if value not in (0, 1):
            raise InputError(f"{cell} is neither 0 nor 1; if it is a Ct value, state the cut-off with --ct-cutoff")
        return value == 1
    if word in POSITIVE | NEGATIVE:
        return word in POSITIVE
    if word in UNKNOWN | NO_CURVE:
        return None
    raise InputError(f"{quoted(cell)} is not a result; write pos, neg or invalid, or leave it blank")


def _pool(cell: str, tests: int) -> int:
    found = number(re.sub(r"^(pool|test|p)[\s_#-]*", "", cell.casefold()))
    if found is None or not 1 <= found <= tests or found % 1:
        zero = " (PoolPy's Pool 0 is pool 1 here)" if found == 0 else ""
        raise InputError(f"{quoted(cell)} is not a pool of this design, whose pools count from 1 to {tests}{zero}")
    return int(found)


def _columns(table: Table, subjects: tuple[str, ...], cutoff: float | None) -> tuple[int, int]:
    words = ("result", "results", "outcome", "call", "status")
    cts = ("ct", "cq", "ct value")
    subject = table.find(subjects)
    present = [c for name in (words + cts if cutoff is None else cts + words) if (c := table.find([name])) is not None]
    if subject is None or not present:
        raise InputError(
            f"row {table.lines[0]} must name the columns '{subjects[0]}' and 'result'; "
            "`fsep export` writes a blank sheet"
        )
    return subject, next((c for c in present if any(row[c] for _, row in table.body())), present[0])


def _calls(
    table: Table,
    design: Design,
    subjects: tuple[str, ...],
    number_of: Callable[[str], int],
    cutoff: float | None,
    notes: list[str],
) -> dict[int, bool | None]:
    """Each row's result, by the number of its pool or person. `subjects` are the names that their column can have."""
    subject, result = _columns(table, subjects, cutoff)
    code = design.code
    column = table.find(["design"])
    if column is None or not any(row[column] for _, row in table.body()):
        notes.append(f"The sheet names no design, so nothing confirms that it belongs to {code}.")
    calls = {}
    seen: dict[int, int] = {}
    for line, row in table.body():
        try:
            if column is not None and row[column] and key(row[column]) != key(code):
                raise InputError(f"the sheet is from another design, {quoted(row[column])}; this one is {code}")
            k = number_of(row[subject])
            if seen.setdefault(k, line) != line:
                name = f"pool {k}" if subjects is POOLS else quoted(row[subject])
                raise InputError(f"{name} is already in row {seen[k]}")
            calls[k] = _result(row[result], cutoff)
        except InputError as error:
            raise InputError(f"row {line}: {error}") from None
    return calls


def _require_cutoff(cutoff: float | None) -> None:
    if cutoff is not None and not 1 < cutoff <= 100:
        raise InputError(f"--ct-cutoff must be a number of cycles, above 1 and up to 100, not {cutoff}")


def read_results(
    path: PathLike, design: Design, cutoff: float | None, encoding: str | None, notes: list[str]
) -> list[bool | None]:
    _require_cutoff(cutoff)
    with about(path):
        table = read_table(read_bytes(path)[1], encoding, notes, exported_as="Results")
        if len(table.rows[0]) == 2 and re.search("[0-9]$", table.rows[0][0]):  # Just pools and results.
            table = Table([["pool", "result"], *table.rows], [0, *table.lines])
        calls = _calls(table, design, POOLS, lambda cell: _pool(cell, design.tests), cutoff, notes)
    return [calls.get(t) for t in range(1, design.tests + 1)]


def read_retests(
    path: PathLike, design: Design, cutoff: float | None, encoding: str | None, notes: list[str]
) -> dict[int, bool | None]:
    """By person."""
    labels = Labels(design.instance)

    def person(cell: str) -> int:
        if (i := labels.get(cell)) is None:
            raise InputError(f"{quoted(cell)} is an unknown label: not among the people")
        return i

    _require_cutoff(cutoff)
    with about(path):
        table = read_table(read_bytes(path)[1], encoding, notes, exported_as="Retests")
        if len(table.rows[0]) == 2 and table.rows[0][0] in labels:  # Just people and results.
            table = Table([["person", "result"], *table.rows], [0, *table.lines])
        return _calls(table, design, PEOPLE, person, cutoff, notes)
