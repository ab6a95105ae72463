"""Where to draw the best design and the bound, as they approach each other."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .jobs import Standing

LEFT, RIGHT, TOP, BOTTOM = 50, 520, 15, 165  # Of the plot, in a picture 640 wide and 190 high.
LINE = 14  # The height of a line of text.


class Chart(NamedTuple):
    best_path: str
    bound_path: str
    best_label: float  # The height at which each line's label stands.
    bound_label: float
    last: Standing
    highest: float
    lowest: float


def chart(standings: Sequence[Standing], seconds: float, final: tuple[int, int] | None = None) -> Chart | None:
    if final:
        standings = [*standings, Standing(seconds, *final)]
    if not standings:
        return None
    last = standings[-1]
    # A first design of one pool a person would flatten all that follows it.
    highest = max(min(max(each.best for each in standings), 2 * last.best), last.bound + 1)
    lowest = min(min(each.bound, each.best) for each in standings)

    def x(time: float) -> float:
        return LEFT + (RIGHT - LEFT) * time / max(seconds, last.seconds, 0.001)

    def y(tests: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (min(tests, highest) - lowest) / (highest - lowest)

    def path(tests: list[float]) -> str:
        steps = "".join(f"H{x(each.seconds):.1f}V{y(value):.1f}" for each, value in zip(standings[1:], tests[1:]))
        return f"M{LEFT} {y(tests[0]):.1f}{steps}H{RIGHT}"

    return Chart(
        best_path=path([each.best for each in standings]),
        bound_path=path([each.bound for each in standings]),
        best_label=max(LINE, min(y(last.best), y(last.bound) - LINE)),
        bound_label=max(2 * LINE, y(last.bound)),
        last=last,
        highest=highest,
        lowest=lowest,
    )
