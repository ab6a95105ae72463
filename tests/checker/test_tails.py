from fractions import Fraction
from math import comb

import pytest

from fsep.checker.tails import RARE, Sample, apart, contradict, highest, lowest


def tail(count, trials, chance):
    chance = Fraction(chance)
    return float(1 - sum(comb(trials, k) * chance**k * (1 - chance) ** (trials - k) for k in range(count)))


@pytest.mark.parametrize(("count", "trials"), [(1, 1), (1, 50), (3, 7), (29, 100), (99, 100), (150, 300)])
def test_the_limits_leave_exactly_the_rare_tail(count, trials):
    assert tail(count, trials, lowest(count / trials, trials)) == pytest.approx(RARE, rel=1e-5)
    assert highest(1 - count / trials, trials) == pytest.approx(1 - lowest(count / trials, trials))


def test_all_the_tails_of_a_check_are_within_one_in_a_thousand():
    assert ((4 * 11 + 1) * 4 + 1) * RARE < 0.001  # Both tails of both samples for each figure, and the promise.


def test_nothing_seen_and_fractions_of_a_trial():
    assert (lowest(0, 100), highest(1, 100), lowest(1, 0), highest(0, 0)) == (0, 1, 0, 1)
    assert lowest(0.0199, 100) == lowest(0.01, 100) and lowest(0.5, 10**14) == lowest(0.5, 10**8) > 0.4997


def test_samples_are_apart_when_their_limits_do_not_meet():
    none = Sample(0, 100, 100)
    assert lowest(0.28, 100) < highest(0, 100) < lowest(0.29, 100)
    assert not apart(none, Sample(0.28, 100, 100)) and apart(none, Sample(0.29, 100, 100))
    assert apart(Sample(0.29, 100, 100), none) and not apart(none, none)


@pytest.mark.parametrize("mirrored", [False, True])
def test_only_a_sample_that_saw_more_is_believed_that_batches_vary_more(mirrored):
    def refuted(share, trials, fresh_trials=10_000):
        stated, seen = (1 - share, 0.9) if mirrored else (share, 0.1)
        return contradict(Sample(stated, 1000, trials), Sample(seen, 1000, fresh_trials))

    assert refuted(0.15, 10_000) and not refuted(0.15, 1000) and refuted(0.06, 1000)
    assert not refuted(0.15, 10_000, 1000) and not refuted(0.06, 10_000, 1000)
