"""Figures in words: a design's rates, and a screening procedure's beside those of other methods."""

from __future__ import annotations

from ..model.phrases import aligned
from ..model.quality import FEWEST_TRIALS, is_measured
from ..model.retesting import Figures

METHODS = {"matrix": "The matrix", "dorfman": "Dorfman", "square_array": "Square array", "individual": "A test each"}
ROWS = {
    "miss_rate": "Cases not retested, %",
    "sensitivity": "Sensitivity, %",
    "specificity": "Specificity, %",
    "positive_predictive_value": "Positives infected (PPV), %",
    "negative_predictive_value": "Negatives healthy (NPV), %",
}
SHOWN = {
    "exact_rate": ("Whole infected set named", ".2%"),
    "flagged_rate": ("Flagged for a retest", ".2%"),
    "silent_error_rate": ("Wrong with no flag", ".2%"),
    "expected_errors": ("Expected misclassified people", ".4g"),
}


def quality_lines(quality: Figures) -> list[str]:
    if not is_measured(quality):
        return [f"Not measured: fewer than {FEWEST_TRIALS} outbreaks were decoded. `fsep simulate` decodes more."]
    trials = quality["trials"]
    lines = ["Exactly, given an outbreak:"]
    if trials:
        lines = [f"Estimates from {trials:,} fresh outbreaks, with 95% intervals:"]
    for name, (title, form) in SHOWN.items():
        low, high = quality["intervals"][name]
        interval = f" ({low:{form}} to {high:{form}})" if trials else ""
        lines.append(f"  {title}: {quality[name]:{form}}{interval}")
    return lines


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
