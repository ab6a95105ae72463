"""What the reader of results says at the end: what it used, what it left out, and why each unknown is one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from ...model.phrases import counted, listing, quoted
from .calls import Reading, Rules, is_omitted
from .controls import Targets
from .samples import NEGATIVE, POSITIVE, STANDARD, UNSTATED, Samples, Subjects
from .tables import Contents


def _distinct(texts: Iterable[str], most: int = 6) -> str:
    return listing(map(quoted, dict.fromkeys(texts)), most)


def used(contents: Contents, samples: Samples, subjects: Subjects, targets: Targets, rules: Rules) -> str:
    tables = contents.tables
    titles = [table.header[c] for table in tables for c in (table.at["value"], *table.calls)]
    parts = [f"Read {counted(len(samples.rows), subjects.noun, subjects.plural)} by {samples.matched_by}"]
    sheets = [table.sheet for table in tables if table.sheet]
    parts.append(f"results from {_distinct(titles)}" + (f" in {_distinct(sheets)}" if sheets else ""))
    if rules.cutoff is not None:
        parts.append(f"positive up to Ct {rules.cutoff:g}")
    if instrument := tables[0].instrument:
        parts.append(f"a missing Ct as no amplification, which is how a {instrument} writes it")
    if targets.chosen or contents.channel:
        parts.append(f"the target {_distinct(targets.chosen or [contents.channel])}")
    if targets.controls:
        parts.append(f"the internal control {_distinct(targets.controls)}")
    wells = ({row.get("well") or row.line for row in rows if targets.counts(row)} for rows in samples.rows.values())
    if replicated := sum(len(found) > 1 for found in wells):
        parts.append(f"replicates of {counted(replicated, subjects.noun, subjects.plural)}")
    for kind in (NEGATIVE, POSITIVE, STANDARD):
        rows = [row for found, row in samples.controls if found == kind and targets.counts(row)]
        if count := len({row.get("well") or row.line for row in rows}):
            parts.append(counted(count, kind))
    if not samples.controls and tables[0].whole_plate:
        parts.append("no control wells")
    return "; ".join(parts) + "."


def left_out(contents: Contents, samples: Samples, targets: Targets) -> list[str]:
    parts = []
    if omitted := [row.get("well") or row.place for row in contents.rows if is_omitted(row)]:
        parts.append(f"the omitted wells {listing(dict.fromkeys(omitted), 6)}")
    if targets.others:
        parts.append(f"the targets {_distinct(targets.others)}")
    if samples.others:
        parts.append(f"the other samples {_distinct(row.get('name') or row.get('well') for row in samples.others)}")
    if unstated := [row.get("name") for kind, row in samples.controls if kind == UNSTATED]:
        parts.append(f"{_distinct(unstated)}, since a control is checked only if named as positive or negative")
    parts += contents.left_out()
    return [f"Left out: {'; '.join(parts)}."] if parts else []


def reservations(readings: dict[int, Reading], samples: Samples, subjects: Subjects, targets: Targets) -> list[str]:
    unknown: dict[str, list[str]] = defaultdict(list)
    for k, reading in readings.items():
        if reading.call is None:
            unknown[reading.doubt].append(subjects.shown(k))
    notes = [f"Unknown: {listing(names)}, since {doubt}." for doubt, names in list(unknown.items())[:12]]
    flagged = {k: row for k, rows in samples.rows.items() for row in rows if row.get("issues") and targets.counts(row)}
    if flagged:
        issues = (issue.strip() for row in flagged.values() for issue in row.get("issues").split(","))
        names = listing(map(subjects.shown, flagged))
        notes.append(f"The instrument flags {names}, which changes no result here: {_distinct(issues)}.")
    return notes
