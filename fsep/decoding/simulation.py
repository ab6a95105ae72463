"""Measure a decoder: on every outbreak with its exact probability, or on fresh ones."""

from __future__ import annotations

import time
from collections.abc import Mapping
from math import inf
from typing import Any

from ..checker.distances import outcomes
from ..model.people import Group
from ..model.quality import Tally
from .decoder import Decoder


def _decode_all(decoder: Decoder, outbreaks: Mapping[Group, float], tally: Tally) -> None:
    for (infected, weight), outcome in zip(outbreaks.items(), outcomes(outbreaks, decoder.design.rows)):
        answer = decoder(outcome)
        errors = 0 if answer.infected == infected else len(set(infected).symmetric_difference(answer.infected))
        tally.add(weight, errors, flagged=bool(answer.retest) or not answer.explained)


def simulate(decoder: Decoder, trials: int, seed: Any, scale: float = 1, seconds: float = inf) -> Tally:
    """Decode new outbreaks: `trials` of them, or as many as `seconds` allow."""
    from numpy.random import default_rng

    from .draws import draw

    design = decoder.design
    rng = default_rng(seed)
    stop = time.monotonic() + seconds
    tally = Tally(sampled=True)
    while (done := round(tally.total)) < trials and (not done or time.monotonic() < stop):
        count = min(trials - done, max(100, min(done // 4, 100_000)))
        _decode_all(decoder, draw(design.instance, count, rng, design.question.introductions, scale), tally)
    return tally


def measure(decoder: Decoder, trials: int, seed: Any, seconds: float = inf) -> Tally:
    """Exactly where the outbreaks can be listed, and else by simulation."""
    chances = decoder.design.instance.outbreaks
    if not chances:
        return simulate(decoder, trials, seed, seconds=seconds)
    tally = Tally(sampled=False)
    _decode_all(decoder, chances, tally)
    return tally
