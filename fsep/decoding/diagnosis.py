"""A decoder's answer in the user's terms: pool numbers in, labels out."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from ..checker.distances import pools_in
from ..model.errors import InputError
from ..model.people import Label
from .decoder import Decoder


@dataclass(frozen=True)
class Diagnosis:
    """What `fsep.decode` makes of the pools' results.

    Attributes:
        infected: Who is infected, if the model holds. Without `explained`, only those infected in every case.
            For a screening design, and with `retests`, those whose own test was positive.
        explained: False when no candidate set fits the results, or when unknown pools leave several that do.
        retest: Who to test alone.
        note: Any reservation, in words.
        probabilities: Each person's probability of infection, highest first. For screening, a risk or a budget.
        likeliest: The likeliest infected set. Only for a risk or a budget.
        confidence: The probability of `likeliest`.
        not_cleared: Who cannot be ruled out, whatever the infection was: everyone whose own sample is in no negative
            pool, or with `errors`, in no more than that many. It includes those who gave no sample.
        negative: Only for a screening design, and with `retests`: those who need no further test, and are not positive.
    """

    infected: list[Label]
    explained: bool
    retest: list[Label]
    note: str = ""
    probabilities: dict[Label, float] | None = None
    likeliest: list[Label] | None = None
    confidence: float | None = None
    not_cleared: list[Label] = field(default_factory=list)
    negative: list[Label] | None = None


def _mask(pools: Iterable[Any], tests: int) -> int:
    mask = 0
    for t in pools:
        if isinstance(t, bool) or not hasattr(t, "__index__") or not 1 <= t <= tests:
            raise InputError(f"there is no pool {t!r}: this design's pools count from 1 to {tests}")
        if mask >> int(t) - 1 & 1:
            raise InputError(f"pool {t} is named twice; give the numbers of the pools, not a row of 0 and 1")
        mask |= 1 << int(t) - 1
    return mask


def masks(positive: Iterable[int], unknown: Iterable[int], tests: int) -> tuple[int, int]:
    """The positive and the unknown pools, as bits."""
    positives = _mask(positive, tests)
    unknowns = _mask(unknown, tests)
    if both := positives & unknowns:
        raise InputError(f"pool {pools_in(both)[0] + 1} is both positive and unknown")
    return positives, unknowns


def diagnose(decoder: Decoder, positive: Iterable[int], unknown: Iterable[int] = ()) -> Diagnosis:
    design = decoder.design
    positives, unknowns = masks(positive, unknown, design.tests)
    infected, explained, retest, note, belief = decoder(positives, unknowns)
    labels = design.instance.labels
    not_cleared = labels(decoder.not_cleared(positives, unknowns))
    found = Diagnosis(labels(infected), explained, labels(retest), note, not_cleared=not_cleared)
    if belief is None:
        return found
    ranked = sorted(belief.chances, key=lambda i: -belief.chances[i])
    chances = {design.instance.people[i]: belief.chances[i] for i in ranked}
    return replace(found, probabilities=chances, likeliest=labels(belief.likeliest), confidence=belief.confidence)
