"""The commands' answers for a screening design, as a person reads them."""

from __future__ import annotations

from typing import Any

from ..kinds.figures import METHODS, estimate
from ..model.phrases import aligned


def curve(data: dict[str, Any]) -> str:
    rivals = ("dorfman", "square_array")
    rows = [["prevalence", "pools", "fsep", *(METHODS[name] for name in rivals), "entropy floor"]]
    for point in data["points"]:
        methods = [point, *(point["comparisons"].get(name) for name in rivals)]
        tests = [estimate(figures, "tests_per_person", 1, 3) if figures else "-" for figures in methods]
        rows.append([f"{point['prevalence']:g}", str(point["pools"]), *tests, f"{point['entropy_floor']:.3f}"])
    heading = "Tests a person, retests included (estimates, with 95% intervals):"
    return "\n".join([heading, *aligned(rows), data["note"], "The square array can miss more cases than the others."])
