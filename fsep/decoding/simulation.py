"""Measure a decoder: on every outbreak with its exact probability, or on fresh ones."""

from __future__ import annotations

import random
import time
from collections.abc import Callable, Mapping
from math import inf
from typing import Any

from ..checker.distances import outcomes
from ..model.people import Group
from ..model.quality import FEWEST_TRIALS, Tally
from .decoder import Decoder
from .draws import draw, plain_outbreaks

TRIALS = 50_000  # Fresh outbreaks behind a design's stated figures.
PATIENCE = 1.5  # Seconds.


def _decode_all(decoder: Decoder, outbreaks: Mapping[Group, float], tally: Tally) -> None:
    for (infected, weight), outcome in zip(outbreaks.items(), outcomes(outbreaks, decoder.design.rows)):
        answer = decoder(outcome)
        errors = 0 if answer.infected == infected else len(set(infected).symmetric_difference(answer.infected))
        tally.add(weight, errors, answer.flagged)


def simulate(
    decoder: Decoder,
    trials: int,
    seed: Any,
    scale: float = 1,
    seconds: float = inf,
    enough: Callable[[Tally], bool] = lambda tally: False,
) -> Tally:
    """Decode new outbreaks: `trials` of them, or as many as `seconds` allow, or until they are `enough`."""
    from numpy.random import default_rng

    design = decoder.design
    rng = default_rng(seed)
    tally = Tally(sampled=True)
    began = 0.0
    count = min(trials, FEWEST_TRIALS)
    while count > 0:
        _decode_all(decoder, draw(design.instance, count, rng, design.question.introductions, scale), tally)
        done = round(tally.total)
        if not began:  # The first outbreaks also pay for loading the kernels, and so say nothing of the pace.
            began = time.monotonic()
        spent = time.monotonic() - began
        affordable = done * (seconds / max(spent, 1e-9) - 1)
        count = 0 if enough(tally) else int(min(trials - done, max(100, min(done // 4, 100_000)), affordable))
    return tally


def measure(
    decoder: Decoder,
    trials: int,
    seed: Any,
    seconds: float = inf,
    enough: Callable[[Tally], bool] = lambda tally: False,
) -> Tally:
    """Exactly where the outbreaks can be listed, and else by simulation."""
    chances = decoder.design.instance.outbreaks
    if not chances:
        return simulate(decoder, trials, seed, seconds=seconds, enough=enough)
    tally = Tally(sampled=False)
    _decode_all(decoder, chances, tally)
    return tally


def measure_plainly(decoder: Decoder, seed: int, seconds: float) -> Tally:
    """The same with no compiler, on as many outbreaks as `seconds` allow. Too few get a little longer."""
    instance = decoder.design.instance
    if instance.outbreaks:
        return measure(decoder, 0, seed)
    tally = Tally(sampled=True)
    stop = time.monotonic() + seconds
    for nodes, _ in plain_outbreaks(instance.graph, random.Random(seed)):
        _decode_all(decoder, {instance.graph.people(nodes): 1}, tally)
        if time.monotonic() > stop + (PATIENCE if tally.total < FEWEST_TRIALS else 0):
            break
    return tally
