"""Small pieces of wording that messages and summaries share."""

from collections.abc import Iterable


def counted(count: int, one: str, many: str = "") -> str:
    """
    >>> counted(1, "test"), counted(2000, "person", "people")
    ('1 test', '2,000 people')
    """
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def headcount(count: int) -> str:
    return counted(count, "person", "people")


def listing(items: Iterable[object], most: int | None = 12, none: str = "nobody") -> str:
    """
    >>> listing(range(5), most=3)
    '0, 1, 2 and 2 more'
    """
    names = [str(item) for item in items]
    if most is not None and len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return ", ".join(names) or none


def quoted(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def aligned(rows: list[list[str]]) -> list[str]:
    """
    >>> aligned([["a", "b"], ["ccc", "d"]])
    ['a    b', 'ccc  d']
    """
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in rows]
