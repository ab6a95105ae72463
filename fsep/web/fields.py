"""The forms' fields: each is a keyword of the API, in plain words."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from ..designing.effort import LONG, SCREENING, SHORT
from ..files.contacts.weights import UNITS
from ..model.question import LEAST_PREVALENCE, flag
from .forms import Field, Percent


class Aim(NamedTuple):
    title: str
    text: str
    fields: tuple[str, ...]  # Of QUESTION.
    needs: str = ""  # The one that cannot be blank.
    cover_free: bool = False


ACCURACY = Percent(51, 100)
PLATES = {96: "96 wells", 384: "384 wells"}
ENCODING = Field("encoding", "Code page", str, "Of a text file whose letters come out wrong, such as cp1250.")
SAMPLES = Field("people", "Or just a number of unrelated samples", int)
KINDS = {
    None: "as it seems",
    "roster": "a roster: a row for each person",
    "memberships": "a row for each person and group",
    "plate": "a plate's grid",
    "contacts": "contacts: a row for each pair",
    "matrix": "a matrix of contacts",
}
READING = (
    Field("kind", "The table is", KINDS),
    Field("sheet", "Sheet", str, "Of a workbook."),
    Field("member", "File in the archive"),
    ENCODING,
    Field("id", "Column of ids", str, "Join several with +."),
    Field("groups", "Group columns", str, "Such as site,school/class."),
    Field("spread", "Spread in groups", str, "Such as home=0.6,class=0.1."),
    Field("nested", "Each group column lies inside those before it", bool),
    Field("crossing", "One name is one group, across other groups", bool),
    Field("no_alone", "Nobody is infected without one of their groups", bool),
    Field("keep", "Pool all the same", str, "Ids or marks that only look like controls or absent tubes; or all."),
    Field("leave_out", "Leave out", str, "Ids or marks of those with no sample."),
    Field("rate", "Transmission rate", float, "Per contact hour, such as 0.05."),
    Field("unit", "Contact weights are", {None: "as they seem"} | {unit: unit for unit in UNITS}),
    Field("event_seconds", "Seconds in a contact event", float),
    Field("edge_probability", "Chance per contact", float, "One for every pair, from 0 to 1."),
    Field("columns", "Columns", str, "Of a file with no header, such as t,i,j or id,class."),
    Field("source", "First person's column"),
    Field("target", "Second person's column"),
    Field("weight", "Column of weights"),
)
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
QUESTION = (
    Field("prevalence", "People infected", Percent(100 * LEAST_PREVALENCE, 99), "What you expect: 1 is one in 100."),
    Field("sensitivity", "Sensitivity", ACCURACY, "Blank: 100. Or by pool size, as 1=99,8=96,32=90."),
    Field("specificity", "Specificity", ACCURACY, "Blank: 100."),
    Field("miss", "Cases you may miss", Percent(0, 50), "Before the retests. Blank: as many as one test misses."),
    Field("introductions", "Outbreaks at once", int, "Blank: 1."),
    Field("errors", "Wrong pools to withstand", int, "Blank: none."),
    Field("risk", "Risk", Percent(0, 99), "Of not naming an outbreak exactly. Blank: none. For contacts, try 5."),
    Field("tests", "Number of pools", int, "To screen, blank finds the best number."),
)
LIMITS = (
    Field("max_pool", "Most samples in a pool", int, "Blank: no limit."),
    Field("max_splits", "Most pools per sample", int, "Blank: no limit."),
    Field(
        "time_limit", "Seconds to search", float, f"Blank: {SHORT:g}; {SCREENING:g} to screen; {LONG:g} with a risk."
    ),
)
SEARCH = (
    Field("seed", "Seed", int, "With one process, a search that ends in time repeats exactly."),
    Field("workers", "Processes", int, "Blank: one for each core."),
)
ROBOTS = {
    None: "none: by hand",
    "opentrons": "Opentrons Flex",
    "opentrons-ot2": "Opentrons OT-2",
    "tecan": "Tecan",
    "echo": "Echo",
}
BENCH = (
    Field("plate", "Pools' plate", {None: PLATES[96], 384: PLATES[384]}),
    Field("source_plate", "Samples' plate", {None: "automatic"} | PLATES, "By the roster's wells, or as the pools'."),
    Field("format", "Robot", ROBOTS, "No robot's file has run on a real instrument: try it with water."),
    Field("volume", "Transfer volume", float, "Blank: 20.", "µL"),
    Field("capacity", "Well capacity", float, "Of a pool's well. Blank: as is usual for the plate.", "µL"),
    Field("sample_volume", "Sample volume", float, "Blank: a full well.", "µL"),
)
SHEETS = (
    Field("ct_cutoff", "Highest positive Ct", float, "If the file holds Ct values, such as 38."),
    Field("target", "Target", str, "The name or dye that shows the infection."),
    Field("control", "Internal control", str, "Its name or dye, or none."),
    Field("no_amplification", "Written for no curve", str, "Such as 0, or the word blank."),
    Field("by_well", "Find samples", {None: "by name", 96: "by well, of 96", 384: "by well, of 384"}),
    ENCODING,
)


def in_page_words(text: str, own: Iterable[Field] = ()) -> str:
    """The library's messages name flags, and here those are fields. Where two share a flag, the form's `own` wins.

    >>> in_page_words("a longer --time-limit may do better")
    'a longer “Seconds to search” may do better'
    """
    labels = {flag(field.name): f"“{field.label}”" for field in (*READING, *QUESTION, *LIMITS, *SEARCH, *BENCH, *own)}
    labels["--cover-free"] = f"“{AIMS['cover-free'].title}”"
    return re.sub(r"(?<![\w'\"-])--[a-z]+(-[a-z]+)*", lambda found: labels.get(found[0], found[0]), text)
