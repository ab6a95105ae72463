"""A design's brittleness in words, with the flag that guards against each kind of failure."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ..decoding.decoder import Decoder
from ..model.design import Design
from ..model.phrases import counted

FEWEST_TRIALS, TRIALS, MEMBERS = 20, 1000, 30_000  # Large outbreaks stop at so many members.
SECONDS = 0.08  # For each of the summary's four figures.
MOST_MEMBERS = 400_000  # In the pools and the candidate sets: with more, preparing to decode takes a second itself.
NOT_MEASURED = "How brittle this design is cannot be measured in a second; `fsep simulate` measures it."
TITLES = {"two_cases": "Two unrelated cases", "part_of_group": "Part of a group", "wrong_pool": "One wrong pool"}


def _guards(design: Design) -> dict[str, str]:
    question = design.question
    flags = design.instance.guards(question) | {"wrong_pool": ("--errors 1", question.errors > 0)}
    aim = next((f" in place of --{name}" for name in ("risk", "tests", "level") if getattr(question, name)), "")
    guards = {
        name: f"{flag} is in force" if used else f"guard with {flag}{aim}" for name, (flag, used) in flags.items()
    }
    if question.level and not question.errors:  # A level goes with errors, as a risk and a budget do not.
        guards["wrong_pool"] = "guard with --errors 1"
    return guards


def _percent(figures: dict[str, Any], rate: str, digits: int) -> str:
    low, high = figures["intervals"][rate]
    return f"{figures[rate]:.{digits}%} ({100 * low:.{digits}f} to {100 * high:.{digits}f})"


def _not_cleared_line(design: Design, healthy: dict[str, Any]) -> str:
    line = "Whatever the infection, those not cleared include every case."
    if design.question.cover_free or healthy["trials"] < FEWEST_TRIALS:
        return line
    low, high = healthy["interval"]
    return (
        f"{line} Within the model they also include an estimated {healthy['mean']:.1f} healthy people "
        f"({low:.1f} to {high:.1f}); with --cover-free, none."
    )


def brittleness_lines(design: Design, figures: dict[str, Any], full: bool = False) -> list[str]:
    guards = _guards(design)
    lines = ["Wrong with no flag when the model fails (estimates, with 95% intervals):"]
    for name, title in TITLES.items():
        if not (rates := figures[name]):
            continue
        enough = rates["trials"] >= FEWEST_TRIALS
        figure = _percent(rates, "silent_error_rate", int(full)) if enough else "not measured"
        lines.append(f"  {title}: {figure}; {guards[name]}.")
        if enough and full:
            missed, flagged, right = (_percent(rates, f"{x}_rate", 1) for x in ("silent_miss", "flagged", "exact"))
            trials = counted(rates["trials"], "trial")
            lines.append(f"    Of {trials}: a case missed with no flag {missed}, flagged {flagged}, right {right}.")
    named = lines if len(lines) > 1 and not design.question.clearing_only else []
    return [*named, _not_cleared_line(design, figures["healthy_not_cleared"])]


def quick_brittleness_lines(design: Design, make_decoder: Callable[[], Decoder]) -> list[str]:
    """Measured now, in under a second, so that designs from any file have them."""
    from fsep_solvers.patience import NotCompiled, without_compiling  # Late, so that `check` loads no solver code.

    from ..decoding.brittleness import brittleness

    family = design.problem.family
    if sum(map(len, design.rows)) + sum(map(len, family.sets if family else ())) > MOST_MEMBERS:
        return [NOT_MEASURED]
    try:
        with without_compiling():
            decoder = make_decoder()
            decoder((1 << design.tests) - 1)  # Any kernels load now, and not in the time for the trials.
            figures = brittleness(decoder, TRIALS, 0, seconds=SECONDS, members=MEMBERS)
    except NotCompiled:
        return [NOT_MEASURED]
    return brittleness_lines(design, figures)
