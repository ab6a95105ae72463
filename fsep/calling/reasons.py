"""What each call rests on, in a few words."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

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
    for number, readout in enumerate(support.results.retests, 1):
        source = readout.file or f"retest round {number}"
        for i, outcome in readout.outcomes.items():
            said[i].append(f"{WORDS[outcome]} alone in {source}")
    return {i: "; ".join(each) for i, each in said.items()}


def reasons(support: Support) -> dict[Label, str]:
    """A person's own tests, if they had any. Otherwise the pools that clear them, or that fail to."""
    design, results = support.design, support.results
    people = design.instance.people
    negative: list[list[str]] = [[] for _ in people]
    positive: dict[int, list[str]] = defaultdict(list)
    unknown: dict[int, list[str]] = defaultdict(list)
    for t, row in enumerate(design.rows, 1):
        number = str(t)
        pools_of = positive if t in results.positive else unknown if t in results.unknown else negative
        for i in row:
            pools_of[i].append(number)

    found = [f"negative in pool {', '.join(pools)}" if pools else TOO_UNLIKELY for pools in negative]
    for i in support.waiting:
        kinds = (("positive", positive[i]), ("no valid result", unknown[i]), ("negative", negative[i]))
        found[i] = "; ".join(f"{word} in pool {', '.join(pools)}" for word, pools in kinds if pools) or "in no pool"
    for i, words in _own_tests(support).items():
        found[i] = f"{words}, which the pools contradict" if i in support.repeat else words
    return dict(zip(people, found))
