"""The forms' fields: each is a keyword of the API, in plain words."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from ..api import options
from ..files import reading
from ..model import question
from ..model.options import among, flag
from ..model.options.values import Menu, Number, Text
from .forms import Field, fields_of


class Aim(NamedTuple):
    title: str
    text: str
    fields: tuple[str, ...]  # Of QUESTION.
    needs: str = ""  # The one that cannot be blank.
    cover_free: bool = False


(SAMPLES,) = fields_of({"people": options.PEOPLE})
READING = fields_of(reading.READING)
AIMS = {
    "screen": Aim(
        "Screen a batch",
        "The fewest tests in all, retests included, for any number of cases and an assay that can err.",
        ("prevalence", "sensitivity", "specificity", "miss", "tests"),
        needs="prevalence",
    ),
    "cover-free": Aim(
        "Never miss a case",
        "Everyone gives a sample, and only negative pools clear people, so no case is lost if the model is wrong.",
        ("introductions", "errors"),
        cover_free=True,
    ),
    "fewest": Aim(
        "The fewest pools",
        "Just enough to tell the model's outbreaks apart. Some may give no sample, and other outbreaks can mislead it.",
        ("introductions", "errors", "risk"),
    ),
    "budget": Aim("A budget", "The fewest wrong calls from a set number of pools.", ("tests",), needs="tests"),
}
QUESTION = fields_of(among(question.QUESTION, (*question.SCREENING, "introductions", "errors", "risk", "tests")))
LIMITS = fields_of(question.CONSTRAINTS | among(options.EFFORT, ["time_limit"]))
SEARCH = fields_of(among(options.EFFORT, ["seed", "workers"]))
ROBOTS = {
    "opentrons": "Opentrons Flex",
    "opentrons-ot2": "Opentrons OT-2",
    "tecan": "Tecan",
    "echo": "Echo",
}
BENCH = (
    Field("plate", "Pools' plate", Menu(options.PLATES), default=96),
    Field(
        "source_plate", "Samples' plate", Menu(options.PLATES, "automatic"), "By the roster's wells, or as the pools'."
    ),
    Field(
        "format",
        "Robot",
        Menu(ROBOTS, "none: by hand"),
        "No robot's file has run on a real instrument: try it with water.",
    ),
    Field("volume", "Transfer volume", options.MICROLITRES, "Blank: 20."),
    Field("capacity", "Well capacity", options.MICROLITRES, "Of a pool's well. Blank: as is usual for the plate."),
    Field("sample_volume", "Sample volume", options.MICROLITRES, "Blank: a full well."),
)
SHEETS = (
    Field("ct_cutoff", "Highest positive Ct", Number(above=1, most=100), "If the file holds Ct values, such as 38."),
    Field("target", "Target", Text(), "The name or dye that shows the infection."),
    Field("control", "Internal control", Text(), "Its name or dye, or none."),
    Field("no_amplification", "Written for no curve", Text(), "Such as 0, or the word blank."),
    Field("by_well", "Find samples", Menu({96: "by well, of 96", 384: "by well, of 384"}, "by name")),
    *fields_of(among(reading.READING, ["encoding"])),
)


def in_page_words(text: str, own: Iterable[Field] = ()) -> str:
    """The library's messages name flags, and here those are fields. Where two share a flag, the form's `own` wins.

    >>> in_page_words("a longer --time-limit may do better")
    'a longer “Seconds to search” may do better'
    """
    labels = {flag(field.name): f"“{field.label}”" for field in (*READING, *QUESTION, *LIMITS, *SEARCH, *BENCH, *own)}
    labels["--cover-free"] = f"“{AIMS['cover-free'].title}”"
    return re.sub(r"(?<![\w'\"-])--[a-z]+(-[a-z]+)*", lambda found: labels.get(found[0], found[0]), text)
