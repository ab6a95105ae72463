"""Whose each row is: a pool's, a person's, a control's, or another sample's."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache

from ...model.choices import ask
from ...model.design import Design
from ...model.errors import InputError
from ...model.phrases import counted, listing, quoted
from ...model.wells import well_name
from ..matrices.pool_lists import Labels
from ..tables.cells import key, number
from .columns import Row
from .tables import Contents

NEGATIVE, POSITIVE, STANDARD, UNSTATED = "negative control", "positive control", "standard", "control"
CONTROL = "(control|ctrl|ctl|con)"
# Each is sought in the words of a sample's name or task, without digits.
CONTROLS = {
    NEGATIVE: rf"\b(ntc|nrt|nec|nc|no template|neg(ative)? ?(\w+ )?{CONTROL}|{CONTROL} neg(ative)?)\b"
    r"|^(neg|negative|blank|water|h o)$",
    POSITIVE: rf"\b(ptc|pc|pos(itive)? ?(\w+ )?{CONTROL}|{CONTROL} pos(itive)?)\b|^(pos|positive)$",
    STANDARD: r"^(std|standard)\b",
    UNSTATED: r"\b(control|ctrl)\b",
}
SPELLED_OUT = re.compile(r"pool[\s_#-]*[0-9]", re.IGNORECASE)


@dataclass
class PlateMap:
    """The wells that `fsep export` gives to the pools, or to a round's retests, on plates of this size."""

    size: int
    places: dict[int, tuple[str, str]]  # The plate and the well, by the number of the pool or person.


class Subjects:
    """The pools of a design, counted from 1, or its people."""

    def __init__(self, design: Design, noun: str) -> None:
        self.design = design
        self.noun = noun
        self.plural = "pools" if noun == "pool" else "people"
        self.labels = Labels(design.instance)

    def shown(self, k: int) -> str:
        return f"pool {k}" if self.noun == "pool" else quoted(str(self.design.instance.people[k]))

    def find(self, name: str) -> int | None:
        if self.noun == "person":
            return self.labels.get(name)
        found = number(re.sub(r"^(pool|test|p)[\s_#-]*", "", name.casefold()))
        return int(found) if found is not None and 1 <= found <= self.design.tests and not found % 1 else None

    def refusal(self, name: str) -> InputError:
        if self.noun == "person":
            return InputError(f"{quoted(name)} is an unknown label: not among the people")
        zero = " (PoolPy's Pool 0 is pool 1 here)" if re.fullmatch(r"\D*0+", name) else ""
        tests = self.design.tests
        return InputError(f"{quoted(name)} is not a pool of this design, whose pools count from 1 to {tests}{zero}")


@dataclass
class Samples:
    rows: dict[int, list[Row]] = field(default_factory=lambda: defaultdict(list))
    controls: list[tuple[str, Row]] = field(default_factory=list)  # Each with its kind.
    others: list[Row] = field(default_factory=list)
    by_well: bool = False
    matched_by: str = ""  # In words.


@lru_cache(maxsize=1024)
def control_kind(text: str) -> str | None:
    """
    >>> [control_kind(name) for name in ("NTC_2", "Pos Ctrl-01", "POSITIVE_CONTROL", "Unkn")]
    ['negative control', 'positive control', 'positive control', None]
    """
    words = " ".join(re.findall("[a-z]+", text[:200].casefold()))
    return next((kind for kind, pattern in CONTROLS.items() if re.search(pattern, words)), None)


def _named(rows: list[Row], subjects: Subjects, by_well: bool) -> dict[tuple[str, bool], int]:
    """The subject of each name, in a column of our own and in one of samples.

    Among samples, "3" or "P3" could be anything: such names are pools only if all the samples have one.
    """
    firsts = {(row.get("name"), row.columns.own): row for row in reversed(rows) if "name" in row.columns.at}
    named = {}
    short = {}
    strangers = False
    for (name, own), row in sorted(firsts.items(), key=lambda item: item[1].line):
        k = subjects.find(name)
        plain = own or subjects.noun == "person" or SPELLED_OUT.match(name)
        if k is not None and plain:
            named[name, own] = k
        elif k is not None and (name.isdecimal() or name not in subjects.labels):
            short[name, own] = k
        elif control_kind(name) or control_kind(row.get("task")):
            continue
        elif not row.columns.whole_plate or (subjects.noun == "pool" and plain and not by_well):
            raise subjects.refusal(name).at(row.place)
        elif name:
            strangers = True
    if short and named and not firsts[next(iter(short))].columns.whole_plate:
        return named | short
    return named if named or strangers else short


def _require_plate(contents: Contents, plate_map: PlateMap, subjects: Subjects) -> dict[tuple[str, str], int]:
    """The map by plate and well. The plate is blank if there is one only. Both sizes start at A1, and part at A2."""
    wells = {well for row in contents.rows if (well := well_name(row.get("well")))}
    if not plate_map.places:
        raise InputError("--by-well has no map for this file, since the results before it leave nothing to test")
    if not wells:
        raise InputError("--by-well needs wells such as A1, and the file has none; export 'Well Position' too")
    size = contents.block or (384 if any(well[0] > "H" or int(well[1:]) > 12 for well in wells) else None)
    if size is None and len(plate_map.places) > 8 and any(well[1:] != "1" for well in wells):
        size = 96  # On a larger plate, the ninth would be in I1.
    if size not in (None, plate_map.size):
        raise ask(
            f"the file is of a plate of {size} wells, not {plate_map.size}. If the {subjects.plural} were moved from "
            "the plate of the map, its wells say nothing, and the samples must be named",
            [(f"the map was exported with --plate {size}", {"by_well": size})],
        )
    plates = dict.fromkeys(plate for plate, _ in plate_map.places.values())
    if len(plates) > 1 and not all(key(row.get("plate")) in map(key, plates) for row in contents.rows):
        raise InputError(
            f"the {subjects.plural} fill {len(plates)} plates, so a well alone does not tell them apart; name the "
            f"samples, or add a column 'plate' that holds {listing(plates, 3)}"
        )
    if len(plates) == 1 and len({row.get("plate") for row in contents.rows}) > 1:
        raise InputError("the file holds several plates, and the map has one; keep that plate's rows only")
    return {(key(plate) if len(plates) > 1 else "", well): k for k, (plate, well) in plate_map.places.items()}


def _by_well(
    contents: Contents, plate_map: PlateMap, subjects: Subjects, named: dict[tuple[str, bool], int], notes: list[str]
) -> list[int | None]:
    """Each row's subject. A well outside the map is a replicate if it bears the name of just one well inside."""
    places = _require_plate(contents, plate_map, subjects)
    owners: list[int | None] = []
    bearers: dict[str, set[int]] = defaultdict(set)
    for row in contents.rows:
        name = row.get("name")
        well = well_name(row.get("well")) or ""
        k = places.get(("", well), places.get((key(row.get("plate")), well)))
        owners.append(k)
        if k is None:
            continue
        kind = None if (name, False) in named else control_kind(row.get("task")) or control_kind(name)
        if kind or named.get((name, False), k) != k:
            raise InputError(
                f"{row.place}: the map has {subjects.shown(k)} in {well}, but the file has "
                f"{f'a {kind}' if kind else quoted(name)} there; name every sample, and leave out --by-well"
            )
        if name:
            bearers[name].add(k)
    if repeated := [name for name, found in bearers.items() if len(found) > 1]:
        notes.append(
            f"Warning: the map has different {subjects.plural} in wells that share a name: "
            f"{listing(map(quoted, repeated), 3)}. If those are replicates, the plate does not follow the map."
        )
    for name, found in bearers.items():
        if len(found) == 1:
            named[name, False] = min(found)
    return [named.get((row.get("name"), False)) if k is None else k for row, k in zip(contents.rows, owners)]


def _nothing_named(contents: Contents, subjects: Subjects) -> InputError:
    names = dict.fromkeys(filter(None, (row.get("name") for row in contents.rows)))
    example = "'Pool 1'" if subjects.noun == "pool" else "their labels"
    doubt = f"the samples are not named as the {subjects.plural} are, by {example}"
    if names:
        doubt += f", but {listing(map(quoted, names), 3)}"
    if not any(well_name(row.get("well")) for row in contents.rows):
        return InputError(f"{doubt}; name them so")
    sizes = [contents.block] if contents.block else [96, 384]
    return ask(doubt, [(f"they lie as on fsep's map of a {size}-well plate", {"by_well": size}) for size in sizes])


def match(contents: Contents, subjects: Subjects, plate_map: PlateMap | None, notes: list[str]) -> Samples:
    """With a `plate_map`, an instrument's rows go by their wells. A sheet that lists the subjects needs none."""
    if not all(table.whole_plate for table in contents.tables):
        plate_map = None
    samples = Samples()
    named = _named(contents.rows, subjects, plate_map is not None)
    if plate_map and contents.rows:
        owners = _by_well(contents, plate_map, subjects, named, notes)
        samples.by_well = True
        ends = list(plate_map.places.items())
        ends = ends if len(ends) <= 2 else [ends[0], ends[-1]]
        span = " to ".join(f"{subjects.shown(k)} in {well}" for k, (_, well) in ends)
        samples.matched_by = f"their wells on a plate of {plate_map.size} ({span})"
    else:
        owners = [named.get((row.get("name"), row.columns.own)) for row in contents.rows]
        titles = dict.fromkeys(table.title("name") for table in contents.tables if "name" in table.at)
        samples.matched_by = f"the column {listing(titles)}"
    for row, k in zip(contents.rows, owners):
        kind = control_kind(row.get("task")) or (control_kind(row.get("name")) if k is None else None)
        if k is not None:
            samples.rows[k].append(row)
        if kind and (k is None or kind != STANDARD):
            samples.controls.append((kind, row))
        elif k is None:
            samples.others.append(row)
    if samples.others and not samples.rows:
        if plate_map:
            raise InputError(f"the file has none of the map's {counted(len(plate_map.places), 'well')}")
        raise _nothing_named(contents, subjects)
    return samples
