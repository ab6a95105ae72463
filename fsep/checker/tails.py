"""Whether two samples can be of one truth, by the exact tails of the binomial distribution.

Each sample rules out the shares under which it would be very rare (Clopper and Pearson, Biometrika 26, 1934). Two
samples contradict each other when no share is left. People of one batch fare alike, so a sample of batches counts as
the number of independent trials that would vary as much (Korn and Graubard, Survey Methodology 24, 1998).
"""

from __future__ import annotations

from math import exp, lgamma, log, log1p
from typing import NamedTuple

# A check looks at no more than 182 tails: an honest design fails in any of them less than once in a thousand.
RARE = 5e-6
MOST_TRIALS = 10**8  # A larger sample is counted as this, which keeps the sums short.


def _is_rare(count: int, trials: int, chance: float) -> bool:
    """Whether so many successes or more are RARE. `count` must be above the mean."""
    ways = lgamma(trials + 1) - lgamma(count + 1) - lgamma(trials - count + 1)
    term = tail = exp(ways + count * log(chance) + (trials - count) * log1p(-chance))
    while tail <= RARE and term > 1e-15:
        term *= (trials - count) / (count + 1) * chance / (1 - chance)
        tail += term
        count += 1
    return tail <= RARE


def lowest(share: float, trials: float) -> float:
    """The least true share that leaves this one plausible. Fractions of a trial are rounded against the sample.

    >>> round(lowest(1, 100), 4), lowest(0, 100)
    (0.8851, 0.0)
    """
    whole = min(round(trials), MOST_TRIALS)
    count = int(share * whole + 1e-6)
    if not count:
        return 0.0
    low, high = 0.0, count / whole
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if _is_rare(count, whole, middle) else (low, middle)
    return low


def highest(share: float, trials: float) -> float:
    return 1 - lowest(1 - share, trials)


class Sample(NamedTuple):
    """A share that was seen in so many outbreaks or batches, which are worth so many independent `trials`."""

    share: float
    batches: float
    trials: float


def apart(first: Sample, second: Sample) -> bool:
    """Whether no true share leaves both plausible."""
    small, large = sorted((first, second))
    return highest(small.share, small.trials) < lowest(large.share, large.trials)


def contradict(stated: Sample, fresh: Sample) -> bool:
    """Rare large outbreaks widen an interval only once they are seen. So what a batch is worth is taken from the new
    sample, unless the stated one saw more of the rarer outcome and found a batch to be worth less.
    """
    worth = fresh.trials / fresh.batches
    if abs(stated.share - 0.5) < abs(fresh.share - 0.5):
        worth = min(worth, stated.trials / stated.batches)
    return apart(*(each._replace(trials=worth * each.batches) for each in (stated, fresh)))
