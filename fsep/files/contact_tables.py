"""Contacts in a table: event lists, weighted edge lists and the paper's matrix C."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import Any

from ..model.errors import InputError
from ..model.phrases import listing, quoted
from .contacts import WEIGHTS, Contact, network, unit_of, weight_of
from .reading import CONTACTS, Reading
from .table import Table, key, number

ENDS = (
    ("i", "j"), ("source", "target"), ("from", "to"), ("u", "v"), ("a", "b"), ("src", "dst"), ("id1", "id2"),
    ("person1", "person2"), ("persona", "personb"), ("node1", "node2"),
)  # fmt: skip
TIMES = ("t", "time", "timestamp", "datetime")


def _roles(table: Table) -> str:
    """The roles of a headerless list's first three columns, where the data leave no doubt."""
    if len(table.rows[0]) < 3:
        raise InputError(
            "a contact list needs three columns, t i j or i j w; --columns i,j takes each row as one event"
        )
    first, second, third = ([row[c] for row in table.rows] for c in range(3))
    times = [number(cell) for cell in first]
    weights = [number(cell.removesuffix("%")) for cell in third]
    events = None not in times and not any(re.fullmatch("[0-9]*[.,][0-9]+.*", cell) for cell in third)
    if not events or None in weights:
        return "t,i,j" if events else "i,j,w"
    # Both fit. Call it events only if the first column ticks like a clock, the other two share their
    # people, and the first two, read as pairs of people, would not make sense.
    steps = [(b or 0) - (a or 0) for a, b in pairwise(times)]
    clock = len(steps) >= 20 and any(steps) and all(step >= 0 and step % 20 == 0 for step in steps)
    shared = len(set(second) & set(third)) * 4 >= len(set(second)) and all(map(str.__ne__, second, third))
    if clock and shared and len(set(first) & set(second)) * 4 <= len(set(first)):
        return "t,i,j"
    raise InputError(
        "the rows fit both 't i j' events and 'i j w' edges; say which with --columns t,i,j or --columns i,j,w"
    )


def named_ends(table: Table) -> tuple[int, int] | None:
    for names in ENDS:
        first, second = (table.find([name]) for name in names)
        if first is not None and second is not None:
            return first, second
    return None


def paired_columns(table: Table) -> list[tuple[int, int]]:
    """Columns such as h1 and h2, which say the same thing of each end of a contact."""
    header = [key(cell) for cell in table.rows[0]]
    twins = ((c, name[:-1] + "2") for c, name in enumerate(header) if name[-1:] == "1" and name[:1].isalpha())
    return [(c, header.index(twin)) for c, twin in twins if twin in header]


def _warn_of_shared_ids(table: Table, sources: list[int], targets: list[int], notes: list[str]) -> None:
    for pair in paired_columns(table):
        seen: dict[tuple[str, ...], str] = {}
        people = (
            (tuple(row[c] for c in ends), row[side])
            for _, row in table.body()
            for ends, side in zip((sources, targets), pair)
        )
        if clash := next((person for person, value in people if seen.setdefault(person, value) != value), None):
            names = [f"{table.rows[0][side]}+{table.rows[0][ends[0]]}" for ends, side in zip((sources, targets), pair)]
            notes.append(
                f"Warning: the id {'-'.join(clash)} comes with several values of {quoted(table.rows[0][pair[0]])}. "
                f"If ids repeat, join the columns: --source {names[0]} --target {names[1]}."
            )
            return


def read_list(table: Table, reading: Reading, notes: list[str]) -> dict[str, Any]:
    reading.only(CONTACTS, "contact data")
    header = table.rows[0]
    ends = named_ends(table)
    if ends and len(header) > 2 and number(header[2]) is not None:
        ends = None  # The first contact is between people called, say, a and b.
    headed = bool(ends) or all(number(cell.removesuffix("%")) is None for cell in header)
    if bool(reading.source) != bool(reading.target) or (reading.source and reading.columns):
        raise InputError("give --source and --target together, or --columns alone")
    weight = table.column(reading.weight, "--weight") if reading.weight else table.find(WEIGHTS) if headed else None
    if reading.source and reading.target:
        sources = [table.column(name, "--source") for name in reading.source.split("+")]
        targets = [table.column(name, "--target") for name in reading.target.split("+")]
    elif headed and not reading.columns:
        if ends is None:
            raise InputError(
                f"name the two people of a contact with --source and --target, from {listing(header)}; "
                "join columns that make one id with +, as in --source h1+m1"
            )
        sources = [ends[0]]
        targets = [ends[1]]
    else:
        roles = [role.strip() for role in (reading.columns or _roles(table)).lower().split(",")]
        if not {"i", "j"} <= set(roles) <= {"t", "i", "j", "w", "-"} or len(roles) > len(header):
            raise InputError(
                f"--columns names each of up to {len(header)} columns as t, i, j, w or -, with an i and a j"
            )
        sources, targets = ([c for c, role in enumerate(roles) if role == end] for end in "ij")
        weight = roles.index("w") if "w" in roles else weight if reading.weight else None
        headed = headed and (bool(ends) or weight is not None or "t" in roles)
        notes.append(f"Columns read as {' '.join(roles)}.")
    if headed:
        if weight is None and not reading.columns and table.find(TIMES) is None and reading.unit != "events":
            raise InputError("name the column of weights with --weight, or use --unit events if each row is one event")
        _warn_of_shared_ids(table, sources, targets, notes)

    contacts = []
    for line, row in table.body() if headed else zip(table.lines, table.rows):
        first, second = (
            "-".join(row[c] for c in end) if all(row[c] for c in end) else "" for end in (sources, targets)
        )
        place = f"row {line}"
        contacts.append(Contact(place, first, second, 1.0 if weight is None else weight_of(row[weight], place)))
    if weight is None and reading.unit not in (None, "events"):
        raise InputError("--unit needs a column of weights; for the length of an event, use --event-seconds")
    unit = (
        "events" if weight is None else unit_of(reading, header[weight] if headed else f"column {weight + 1}", contacts)
    )
    return network([], contacts, unit, reading, notes)


def square(table: Table) -> tuple[list[str], list[tuple[int, list[str]]]] | None:
    """The people and rows of a table that is a square of numbers with a blank or zero diagonal."""
    rows = list(zip(table.lines, table.rows))
    width = len(table.rows[0])
    names = [str(k + 1) for k in range(width)]
    if (
        len(rows) == width > 1
        and table.rows[0][1:] == [row[0] for row in table.rows[1:]]
        and number(rows[0][1][0]) is None
    ):
        names = table.rows[0][1:]
        rows = [(line, row[1:]) for line, row in rows[1:]]
    elif len(rows) == width + 1:
        names = table.rows[0]
        rows = rows[1:]
    elif len(rows) != width:
        return None
    numeric = all(not cell or number(cell) is not None for _, row in rows for cell in row)
    return (names, rows) if numeric and not any(number(row[k]) for k, (_, row) in enumerate(rows)) else None


def read_matrix(table: Table, reading: Reading, notes: list[str]) -> dict[str, Any]:
    reading.only(("rate", "unit", "event_seconds"), "a connection matrix")
    if not (found := square(table)):
        raise InputError("a connection matrix must be a square of numbers with zeros on its diagonal")
    names, rows = found
    if len(set(names)) < len(names):
        raise InputError("the matrix names someone twice")
    contacts = []
    for i, (line, row) in enumerate(rows):
        for j in range(i + 1, len(rows)):
            place = f"row {line}, column {j + 1}"
            mirror = rows[j][1][i]
            if row[j] and mirror and number(row[j]) != number(mirror):
                raise InputError(f"{place}: the matrix is not symmetric: {row[j]} here, {mirror} across the diagonal")
            if value := weight_of(row[j] or mirror or "0", place):
                contacts.append(Contact(place, names[i], names[j], value))
    notes.append("Read as a connection matrix.")
    return network(names, contacts, unit_of(reading, "the matrix" if reading.rate else "p", contacts), reading, notes)
