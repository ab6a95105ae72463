"""Rosters: a row for each person, and a column for each way of grouping them."""

from __future__ import annotations

import re
from itertools import combinations
from typing import Any, NamedTuple

from ..model.errors import InputError
from ..model.parsing import UNPRINTABLE, probability
from ..model.phrases import counted, headcount, listing, quoted
from ..model.sizes import within
from .reading import ROSTER, Reading
from .table import Table, key, number

ID_NAMES = (
    "id",
    "person id",
    "sample id",
    "student id",
    "participant id",
    "indid",
    "person",
    "sample",
    "student",
    "name",
)
NOT_GROUPS = {"note", "notes", "comment", "comments", "remark", "remarks", "age", "sex", "gender", "email", "phone",
              "name", "firstname", "lastname", "surname", "date", "dob", "dateofbirth"}  # fmt: skip
ID_HEADER = re.compile(
    r"\b(id|name|code|barcode|label|number|sample|specimen|person|people|patient|pupil|student|employee|member)s?\b|_id$",
    re.IGNORECASE,
)
Rows = list[tuple[int, list[str]]]


class Grouping(NamedTuple):
    name: str
    home: list[Any]  # Each person's group; None for a blank cell.
    p: float | None
    within: list[int]  # Its columns, the group's own last.
    spread: float | None = None  # Where its groups can be infected in part.


def _ids(table: Table, rows: Rows, reading: Reading) -> tuple[list[int], list[str]]:
    if reading.id:
        columns = [table.column(name, "--id") for name in reading.id.split("+")]
    else:
        named = table.find(ID_NAMES)
        unique = (c for c in range(len(rows[0][1])) if len({row[c] for _, row in rows}) == len(rows))
        columns = [next(unique, 0) if named is None else named]
    ids = ["-".join(row[c] for c in columns) for _, row in rows]
    name = "+".join(table.rows[0][c] for c in columns)
    seen: dict[str, list[int]] = {}
    for label, (line, row) in zip(ids, rows):
        if not all(row[c] for c in columns):
            raise InputError(f"row {line} has no id in the column {quoted(name)}")
        if UNPRINTABLE.search(label):
            raise InputError(f"row {line}: the id {quoted(label)} holds a line break or another control character")
        seen.setdefault(label, []).append(line)
    if repeats := [f"{quoted(label)} in rows {listing(lines)}" for label, lines in seen.items() if len(lines) > 1]:
        raise InputError(
            f"duplicate ids in the column {quoted(name)} (--id chooses another): {'; '.join(repeats[:10])}"
        )
    return columns, ids


def _grouping(table: Table, rows: Rows, columns: list[int], p: float | None) -> Grouping:
    home = [
        tuple(" ".join(row[c].casefold().split()) for c in columns) if row[columns[-1]] else None for _, row in rows
    ]
    return Grouping("/".join(table.rows[0][c] for c in columns), home, p, columns)


def _straddler(inner: Grouping, outer: Grouping) -> tuple[int, int] | None:
    """Two people who share a group of `inner` but not of `outer`."""
    first: dict[Any, int] = {}
    for i, group in enumerate(inner.home):
        if group is not None and outer.home[i] is not None and outer.home[first.setdefault(group, i)] != outer.home[i]:
            return first[group], i
    return None


def _chosen(table: Table, text: str | None, flag: str) -> list[tuple[list[int], float | None]]:
    """The groups that a flag names: the columns of each, with any probability."""
    wanted = []
    for entry in filter(None, (text or "").split(",")):
        path, _, chance = (part.strip() for part in entry.partition("="))
        names = [path] if table.find([path]) is not None else path.split("/")
        value = number(chance)
        p = probability(chance if value is None else value, f"{flag} {entry}") if chance else None
        wanted.append(([table.column(name, flag) for name in names], p))
    return wanted


def _spreading(table: Table, reading: Reading) -> dict[int, tuple[list[int], float]]:
    """By the group's own column: all its columns, and the probability of spread."""
    if reading.spread is None:
        return {}
    chosen = _chosen(table, reading.spread, "--spread") if isinstance(reading.spread, str) else []
    spreading = {columns[-1]: (columns, p) for columns, p in chosen if p is not None}
    if not chosen or len(spreading) < len(chosen):
        raise InputError(
            f"--spread takes each column once, with its probability, as in home=0.6; not {quoted(reading.spread)}"
        )
    return spreading


def _groupings(table: Table, rows: Rows, reading: Reading, id_columns: list[int], notes: list[str]) -> list[Grouping]:
    wanted = _chosen(table, reading.groups, "--groups")
    spreading = _spreading(table, reading)
    if reading.groups is None:
        for c, name in enumerate(table.rows[0]):
            values = [row[c] for _, row in rows if row[c]]
            if c in spreading or ([c] != id_columns and len(set(values)) < len(values) and key(name) not in NOT_GROUPS):
                wanted.append(([c], None))
            elif c not in id_columns:
                notes.append(f"The column {quoted(name)} is not used as a group.")
    for own, (columns, _) in spreading.items():
        alike = [k for k, (others, _) in enumerate(wanted) if others[-1] == own]
        if any(wanted[k][1] is not None for k in alike):
            raise InputError(f"--spread gives {quoted(table.rows[0][own])} its probability, so give none in --groups")
        for k in alike:
            wanted[k] = max(wanted[k][0], columns, key=len), None
        if not alike:
            wanted.append((columns, None))
    if reading.nested:
        wanted = [
            (list(dict.fromkeys(c for cs, _ in wanted[: k + 1] for c in cs)), p) for k, (_, p) in enumerate(wanted)
        ]
    groupings = [_grouping(table, rows, *entry) for entry in wanted]
    for first, second in () if reading.crossing else combinations(groupings, 2):
        if _straddler(first, second) and (pair := _straddler(second, first)):
            (line, row) = rows[pair[0]]
            (other_line, other) = rows[pair[1]]
            outer, inner = first.within[-1], second.within[-1]
            raise InputError(
                f"rows {line} and {other_line}: {second.name} {quoted(row[inner])} is in {first.name} "
                f"{quoted(row[outer])} and also in {quoted(other[outer])}. If these are two groups with one name, "
                f"use --nested, or write {first.name}/{second.name} in --groups; if it is one group, use --crossing. "
                "--groups also leaves out columns that are not groups"
            )
    chances = {own: p for own, (_, p) in spreading.items()}
    return [grouping._replace(spread=chances.get(grouping.within[-1])) for grouping in groupings]


def _probabilities(groupings: list[Grouping], alone: bool, notes: list[str]) -> list[float]:
    given = [g.p for g in groupings]
    if alone:
        given.append(None)
    total = sum(p or 0 for p in given)
    open_places = given.count(None)
    if total > 1 + 1e-6 or (total < 1 - 1e-6) != bool(open_places):
        raise InputError(
            f"--groups: the probabilities sum to {total:.6g}. They must leave something for a person infected alone "
            "and for each group given none, or else sum to 1 with --no-alone"
        )
    if open_places > 1:
        notes.append(
            "Probabilities not given in --groups are assumed equal. A zero-error design does not depend on them."
        )
    return [(1 - total) / open_places if p is None else p for p in given]


def _clusters(grouping: Grouping, ids: list[str], rows: Rows, chance: str, notes: list[str]) -> list[list[str]]:
    clusters: dict[Any, list[str]] = {}
    for label, group in zip(ids, grouping.home):
        clusters.setdefault(group or label, []).append(label)
    sizes = [len(cluster) for cluster in clusters.values()]
    note = f"{quoted(grouping.name)}: {counted(len(sizes), 'group')} of {min(sizes)} to {max(sizes)}, {chance}."
    if blank := grouping.home.count(None):
        note += f" {headcount(blank)} with a blank cell, each taken as a group of one."
    spellings = {tuple(row[c] for c in grouping.within) for _, row in rows if row[grouping.within[-1]]}
    if len(spellings) > len(sizes) - blank:
        note += " Names that differ only in letter case or spaces are one group."
    notes.append(note)
    return list(clusters.values())


def _is_bare_list(table: Table, reading: Reading) -> bool:
    """Whether a single column starts with a person. If in doubt it does: a header taken for one drops nobody."""
    first, *rest = (row[0] for row in table.rows)
    if len(table.rows[0]) > 1 or reading.id or reading.groups or reading.spread or table.find(ID_NAMES) is not None:
        return False
    if first.startswith("#") or ": " in first:  # A line of notes above the list.
        return False
    if any(map(str.isdigit, first)):
        return True
    others_are_numbered = all(any(map(str.isdigit, cell)) for cell in rest)
    return not (others_are_numbered or ID_HEADER.search(first))


def read_roster(table: Table, reading: Reading, notes: list[str]) -> dict[str, Any]:
    reading.only(ROSTER, "a roster")
    if reading.nested and reading.crossing:
        raise InputError("--nested and --crossing exclude each other; write school/class in --groups to mix the two")
    if _is_bare_list(table, reading):
        notes.append(f"A list of ids with no header: {quoted(table.rows[0][0])} is the first person.")
        table = Table([["id"], *table.rows], [0, *table.lines])
    rows = list(table.body())
    if not rows:
        raise InputError("the roster needs a header row, and under it a row for each person")
    within(len(rows), "people")
    id_columns, ids = _ids(table, rows, reading)
    for c, name in enumerate(table.rows[0]):
        numbered = [c] == id_columns and not reading.id and any(map(str.isdigit, name))
        if numbered or (not reading.groups and name and any(row[c] == name for _, row in rows)):
            raise InputError(
                f"row {table.lines[0]} looks like a person, not a header; add a row that names the columns"
            )
    notes.append(
        f"Roster of {headcount(len(ids))}, with ids from {quoted('+'.join(table.rows[0][c] for c in id_columns))}."
    )
    groupings = _groupings(table, rows, reading, id_columns, notes)
    whole = [grouping for grouping in groupings if grouping.spread is None]
    if reading.no_alone and not whole:
        raise InputError(f"--no-alone needs at least one group column{' without --spread' if groupings else ''}")
    within(len(ids) * (len(groupings) + 1), "members over all sets")
    chances = _probabilities(whole, not reading.no_alone, notes)
    formations = [
        {"p": p, "clusters": _clusters(grouping, ids, rows, f"probability {p:.3g}", notes)}
        for grouping, p in zip(whole, chances)
    ]
    spread = [
        {"p": p, "clusters": _clusters(grouping, ids, rows, f"infected in part, with spread {p:.3g}", notes)}
        for grouping in groupings
        if (p := grouping.spread) is not None
    ]
    if not reading.no_alone:
        formations.append({"p": chances[-1], "clusters": [[label] for label in ids]})
        if not spread:
            notes.append(f"A person infected alone: probability {chances[-1]:.3g}.")
        elif whole:
            notes.append(f"No group infected whole but by spread: probability {chances[-1]:.3g}.")
    return {"people": ids} | ({"spread": spread, "whole": formations} if spread else {"formations": formations})
