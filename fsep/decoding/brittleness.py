"""How a design fares when the infection or the assay does not follow its model."""

from __future__ import annotations

import random
import statistics
import time
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from math import inf
from typing import Any

from ..checker.distances import outcomes
from ..model.design import Design
from ..model.people import Group
from ..model.quality import Z95, Tally, wilson
from .decoder import Decoder

Trial = tuple[Group, int]  # Who is infected, and the pools whose results are wrong, as bits.
FEWEST_TRIALS = 20  # So many are made however late it is.
MOST_STEPS = 20_000_000  # Spent on listing those not cleared.


def _smallest_outbreaks(design: Design) -> Sequence[Sequence[int]]:
    """Each person, with those who are never apart from them."""
    instance, family = design.instance, design.problem.family
    if instance.kind == "edges":
        return instance.graph.nodes
    return family.atoms if family and instance.kind == "sets" else instance.formations[-1].clusters


def _two_cases(design: Design, count: int, rng: random.Random) -> Iterator[Trial]:
    cases = _smallest_outbreaks(design)
    weights = list(accumulate(sum(design.instance.first_case[i] for i in case) for case in cases))
    for _ in range(20 * count if cases else 0):
        first, second = rng.choices(cases, cum_weights=weights, k=2)
        if first is not second:
            yield tuple(sorted((*first, *second))), 0
            count -= 1
            if not count:
                return


def _parts(outbreaks: list[Group], rng: random.Random) -> Iterator[Trial]:
    for members in outbreaks:
        if len(members) > 1:
            yield tuple(sorted(rng.sample(members, rng.randrange(1, len(members))))), 0


def _wrong_pools(outbreaks: list[Group], tests: int, rng: random.Random) -> Iterator[Trial]:
    return ((members, 1 << rng.randrange(tests)) for members in outbreaks if tests)


def _measured(decoder: Decoder, trials: Iterable[Trial], seconds: float) -> dict[str, Any] | None:
    """A design's usual rates, and that of leaving a case unnamed with no flag. None if there is no such trial."""
    stop = time.monotonic() + seconds
    listed = list(trials)
    tally = Tally(sampled=True)
    missed = 0
    for (infected, wrong), outcome in zip(listed, outcomes((members for members, _ in listed), decoder.design.rows)):
        answer = decoder(outcome ^ wrong)
        tally.add(1, len(set(infected).symmetric_difference(answer.infected)), answer.flagged)
        missed += not answer.flagged and not set(infected).issubset(answer.infected)
        if tally.total >= FEWEST_TRIALS and time.monotonic() > stop:
            break
    if not tally.total:
        return None
    quality = tally.quality()
    quality["silent_miss_rate"] = missed / tally.total
    quality["intervals"]["silent_miss_rate"] = wilson(missed / tally.total, round(tally.total))
    return quality


def _healthy_not_cleared(decoder: Decoder, outbreaks: list[Group], most_steps: float) -> dict[str, Any]:
    design = decoder.design
    affordable = int(most_steps / (len(design.people) + sum(map(len, design.rows))))
    chosen = outbreaks[: max(2, affordable)]
    counts = [len(decoder.not_cleared(y, 0)) - len(s) for s, y in zip(chosen, outcomes(chosen, design.rows))]
    mean = statistics.fmean(counts)
    margin = Z95 * statistics.stdev(counts) / len(counts) ** 0.5 if len(counts) > 1 else len(design.people)
    return {"mean": mean, "interval": [max(0.0, mean - margin), mean + margin], "trials": len(counts)}


def brittleness(decoder: Decoder, outbreaks: list[Group], seed: int, seconds: float = inf) -> dict[str, Any]:
    """Estimates from these outbreaks of the model, which are in random order. Each may take so many `seconds`."""
    design = decoder.design
    rng = random.Random(seed)
    trials = {
        "two_cases": _two_cases(design, len(outbreaks), rng),
        "part_of_group": _parts(outbreaks, rng),
        "wrong_pool": _wrong_pools(outbreaks, design.tests, rng),
    }
    figures: dict[str, Any] = {name: _measured(decoder, each, seconds) for name, each in trials.items()}
    steps = min(MOST_STEPS, seconds * MOST_STEPS / 4)
    return figures | {"healthy_not_cleared": _healthy_not_cleared(decoder, outbreaks, steps)}
