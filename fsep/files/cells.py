"""What the text of one cell says."""

import re

NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?")


def number(cell: str) -> float | None:
    """A cell's value, with a decimal point or a decimal comma."""
    return float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else None


def key(name: str) -> str:
    """A column's name without the case, spaces and punctuation that people vary."""
    return re.sub(r"[\W_]+", "", name.casefold())
