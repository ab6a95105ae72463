"""What each call rests on, in a few words."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import count, filterfalse
from weakref import WeakKeyDictionary

from ..model.design import Design
from ..model.people import Label
from ..model.phrases import listing
from .support import Support

WORDS = {True: "positive", False: "negative", None: "no valid result"}
TOO_UNLIKELY = "in no negative pool, but too unlikely to be infected for the design to retest"


def pools_line(positive: Sequence[int], unknown: Sequence[int], tests: int) -> str:
    """It says "none" only where every pool is negative."""
    if not unknown:
        return f"Positive pools: {listing(positive, None, 'none')}."
    if len(unknown) == tests:
        return "No pool has a valid result."
    found = f"Positive pools: {listing(positive, None)}." if positive else "Not every pool has a valid result."
    return f"{found} Unknown: {listing(unknown, None)}."


def _own_tests(support: Support) -> dict[int, str]:
    said = defaultdict(list)
    files = [readout.file for readout in support.results.retests]
    for number, readout in enumerate(support.results.retests, 1):
        named = readout.file and files.count(readout.file) == 1  # Every round's sheet is exported under one name.
        source = readout.file if named else f"retest round {number}"
        for i, outcome in readout.outcomes.items():
            said[i].append(f"{WORDS[outcome]} alone in {source}")
    return {i: "; ".join(each) for i, each in said.items()}


def _in_pools(word: str, numbers: Sequence[str]) -> str:
    return f"{word} in pool {', '.join(numbers)}" if numbers else ""


class Reasons:
    """For one design. Most people's pools are all negative, so their reason is worded once, for every run."""

    def __init__(self, design: Design) -> None:
        self.rows = list(design.rows)
        self.code = design.code
        self.people = design.instance.people
        self.pools_of: list[list[str]] = [[] for _ in self.people]
        for number, row in zip(map(str, count(1)), self.rows):
            for i in row:
                self.pools_of[i].append(number)
        self.all_negative = {label: _in_pools("negative", pools) for label, pools in zip(self.people, self.pools_of)}

    def of(self, support: Support, first_list: Collection[int]) -> dict[Label, str]:
        """A person's own tests, if they had any. Otherwise the pools that clear them, or that fail to."""
        results, people = support.results, self.people
        positive, unknown = set(map(str, results.positive)), set(map(str, results.unknown))
        not_negative = positive | unknown
        found = dict(self.all_negative)
        for i in set().union(*(self.rows[t - 1] for t in results.positive | results.unknown)) - support.waiting:
            negative = list(filterfalse(not_negative.__contains__, self.pools_of[i]))
            found[people[i]] = _in_pools("negative", negative) or TOO_UNLIKELY
        for i in support.waiting:
            pools = self.pools_of[i]
            parts = (
                _in_pools("positive", [t for t in pools if t in positive]),
                _in_pools("no valid result", [t for t in pools if t in unknown]),
                _in_pools("negative", [t for t in pools if t not in not_negative]),
                "" if i in first_list else "in doubt since the retests",
            )
            found[people[i]] = "; ".join(filter(None, parts)) or "in no pool"
        for i, words in _own_tests(support).items():
            found[people[i]] = f"{words}, which the pools contradict" if i in support.repeat else words
        return found


_PREPARED: WeakKeyDictionary[Design, Reasons] = WeakKeyDictionary()


def reasons_for(design: Design) -> Reasons:
    """Kept for as long as the design is, for decoding in a loop."""
    if design not in _PREPARED or _PREPARED[design].rows != design.rows:
        _PREPARED[design] = Reasons(design)
    return _PREPARED[design]
