"""Plates' names as a robot's software can take them."""

import re
from collections.abc import Collection

UNSAFE = re.compile(r"[^A-Za-z0-9 _.()\[\]#-]|^[ -]| $")


def safe_names(names: Collection[str], longest: int) -> dict[str, str]:
    """No separator, quote or formula is left, and no two names differ only in case. A safe name is kept,
    and no plate gets another's name.

    >>> safe_names(["a;b", "a_b", "=long name"], 6)
    {'a_b': 'a_b', 'a;b': 'a_b_2', '=long name': '_long_'}
    >>> safe_names(["a", "A", "A_2"], 6)
    {'a': 'a', 'A': 'A_3', 'A_2': 'A_2'}
    """
    found = {}
    taken = set()
    originals = {name.lower() for name in names}
    for name in sorted(names, key=lambda name: len(name) > longest or bool(UNSAFE.search(name))):
        stem = safe = UNSAFE.sub("_", name[:longest])
        number = 1
        while safe.lower() in taken or (safe != name and safe.lower() in originals):
            number += 1
            suffix = f"_{number}"
            safe = stem[: longest - len(suffix)] + suffix
        taken.add(safe.lower())
        found[name] = safe
    return found
