"""The wells that samples arrive in."""

import re

# Releases that know no wells would write a wrong worklist. They pass over a key such as "wells", but refuse one that
# is this close to "people".
WELLS_KEY = "people_at"
MOST_COLUMNS = 24


def well_name(text: str) -> str | None:
    """A well of a 96 or a 384 plate, in its usual spelling.

    >>> well_name("b07"), well_name("P:24"), well_name("Q1"), well_name("A25")
    ('B7', 'P24', None, None)
    """
    found = re.fullmatch(r"([A-Pa-p])[ :-]?([0-9]{1,3})", text.strip())
    if not found or not 1 <= int(found[2]) <= MOST_COLUMNS:
        return None
    return f"{found[1].upper()}{int(found[2])}"
