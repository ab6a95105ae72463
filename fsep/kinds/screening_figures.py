"""A screening procedure's figures in words, beside those of other methods."""

from __future__ import annotations

from ..model.phrases import aligned
from ..model.retesting import Figures

METHODS = {"matrix": "The matrix", "dorfman": "Dorfman", "square_array": "Square array", "individual": "A test each"}
ROWS = {
    "miss_rate": "Cases not retested, %",
    "sensitivity": "Sensitivity, %",
    "specificity": "Specificity, %",
    "positive_predictive_value": "Positives infected (PPV), %",
    "negative_predictive_value": "Negatives healthy (NPV), %",
}


def estimate(figures: Figures, figure: str, scale: float, digits: int) -> str:
    if figures[figure] is None:
        return "none seen"
    low, high = figures["intervals"][figure]
    return f"{scale * figures[figure]:.{digits}f} ({scale * low:.{digits}f}-{scale * high:.{digits}f})"


def _column(title: str, figures: Figures) -> list[str]:
    tests = estimate(figures, "tests_per_person", 1, 4)
    shares = [estimate(figures, name, 100, 2) for name in ROWS]
    return [title, f"{figures['pools']:,}", tests, *shares]


def table_lines(quality: Figures) -> list[str]:
    rivals = quality["comparisons"]
    columns = [["", "Pools", "Tests a person", *ROWS.values()], _column("This design", quality)]
    columns += [_column(title, rivals[name]) for name, title in METHODS.items() if name in rivals]
    heading = f"The whole procedure on the same {quality['trials']:,} fresh batches (estimates, with 95% intervals):"
    return [heading, *(f"  {line}" for line in aligned(list(map(list, zip(*columns)))))]
