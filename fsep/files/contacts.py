"""What all contact data share: weights, their units, and the step from contact time to probability."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from ..model.errors import InputError
from ..model.phrases import counted, headcount, quoted
from .reading import Reading
from .table import key, number

HOURS = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1.0, "days": 24.0}
UNITS = ("probability", "events", *HOURS)
CHANCES = ("p", "prob", "probability")
WEIGHTS = (
    *CHANCES,
    *(prefix + unit for unit in HOURS for prefix in ("", "duration", "contact")),
    "duration",
    "weight",
    "w",
)


class Contact(NamedTuple):
    place: str
    first: str
    second: str
    weight: float


def unit_of(reading: Reading, column: str, contacts: list[Contact]) -> str:
    """What the weights are. It is never guessed: 0.5 could be a probability or half an hour."""
    named = "probability" if key(column) in CHANCES else next((u for u in HOURS if u in key(column)), None)
    unit = reading.unit or named
    if unit not in UNITS:
        chance = "--unit probability if they are probabilities, or " if all(c.weight <= 1 for c in contacts) else ""
        raise InputError(
            f"say what the weights in {quoted(column)} are: {chance}--unit seconds, minutes, hours, days or events "
            "with --rate R if they are contact time"
        )
    return str(unit)


def network(
    people: Iterable[str], contacts: list[Contact], unit: str, reading: Reading, notes: list[str]
) -> dict[str, Any]:
    rate = reading.rate
    seconds = 20 if reading.event_seconds is None else reading.event_seconds
    if unit == "probability" and rate is not None:
        raise InputError(
            "--rate turns contact time into probabilities, but these weights are probabilities (see --unit)"
        )
    if unit != "probability" and rate is None:
        raise InputError(
            "this is contact time, not probabilities; give --rate R, the transmission rate per contact hour"
        )
    if reading.event_seconds is not None and unit != "events":
        raise InputError("--event-seconds applies to event lists only")
    if not (0 < seconds < math.inf and (rate is None or 0 < rate < math.inf)):
        raise InputError("--rate and --event-seconds must be numbers above 0")
    totals: dict[tuple[str, str], float] = {}
    known = dict.fromkeys(people)
    loops = 0
    for place, first, second, weight in contacts:
        if not first or not second:
            raise InputError(f"{place}: a person's id is blank")
        if not 0 <= weight <= (1 if rate is None else 1e15):
            what = "probability" if rate is None else "contact time"
            advice = " (see --unit and --rate)" if weight > 1 else ""
            raise InputError(f"{place}: the {what} {weight:g} is out of range{advice}")
        known[first] = known[second] = None
        pair = (second, first) if (second, first) in totals else (first, second)
        if first == second:
            loops += 1
        elif rate is not None:
            totals[pair] = totals.get(pair, 0) + weight
        elif totals.setdefault(pair, weight) != weight:
            raise InputError(f"{place}: {first} and {second} already have the probability {totals[pair]:g}")
    records = counted(len(contacts), "record")
    notes.append(f"Contact data: {headcount(len(known))}, {counted(len(totals), 'pair')}, from {records}.")
    if loops:
        notes.append(f"Left out {counted(loops, 'contact')} of a person with themselves.")
    if rate is not None:
        each = f"each event is {seconds:g} s" if unit == "events" else f"weights are {unit}"
        notes.append(f"Assumed, not measured: p = 1 - exp(-{rate:g} x contact hours); {each}, summed for each pair.")
        hours = seconds / 3600 if unit == "events" else HOURS[unit]
        # However long a contact, it must not round up to a certain edge.
        totals = {pair: min(-math.expm1(-rate * hours * total), 1 - 1e-12) for pair, total in totals.items()}
    order = sorted(known, key=int) if all(re.fullmatch("[0-9]{1,18}", label) for label in known) else list(known)
    return {"people": order, "edges": [[*pair, p] for pair, p in totals.items()]}


def weight_of(cell: str, place: str) -> float:
    value = number(cell.removesuffix("%").strip())
    if value is None:
        raise InputError(f"{place}: the weight {quoted(cell)} is not a number")
    if re.fullmatch("[1-9][0-9]{0,2},[0-9]{3}", cell):
        raise InputError(f"{place}: {cell} could be {value:g} or {value * 1000:g}; write it with a point or no comma")
    return value / 100 if cell.endswith("%") else value
