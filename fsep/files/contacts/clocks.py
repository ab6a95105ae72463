"""Times in a contact list: how long an event is, and whether a column of weights is really a clock."""

from __future__ import annotations

import math
from collections import Counter
from datetime import datetime
from itertools import pairwise

from ...model.choices import ask
from ...model.errors import Choice
from ..tables.cells import key, number
from .weights import EVENT, EVENT_SECONDS, Contact


def _seconds(cell: str) -> float | None:
    if (value := number(cell)) is not None:
        return value if math.isfinite(value) else None
    try:
        moment = datetime.fromisoformat(f"2000-01-01 {cell}" if cell[2:3] == ":" else cell)
    except ValueError:
        return None
    return (moment.replace(tzinfo=None) - datetime.min).total_seconds()


def require_usual_tick(cells: set[str]) -> None:
    """The default length of an event holds only for a clock that ticks at that pace."""
    times = set(map(_seconds, cells))
    gaps = Counter(b - a for a, b in pairwise(sorted(time for time in times if time is not None)))
    choices: list[Choice] = [("", {"event_seconds": EVENT})]
    if None in times:
        raise ask("the times do not show how long an event is", choices)
    if not gaps:
        return
    tick = math.gcd(*map(int, gaps)) if all(gap.is_integer() for gap in gaps) else min(gaps)
    if EVENT_SECONDS not in (tick, gaps.most_common(1)[0][0]):
        raise ask(f"the times move in ticks of {tick:g}, not {EVENT_SECONDS} s, so say how long a tick is", choices)


def looks_like_clock(name: str, contacts: list[Contact]) -> bool:
    """Whether the weights are dates, or never fall. A list sorted by weight does that too, but has each pair once."""
    weights = [contact.weight for contact in contacts]
    if min(weights, default=0) > 1e8:
        return True
    if any(b < a for a, b in pairwise(weights)) or len(set(weights)) < 3:
        return False
    return "time" in key(name) or len({frozenset(contact[1:3]) for contact in contacts}) < len(contacts)
