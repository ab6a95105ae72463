from collections import Counter

import numpy as np
import pytest

import batch_cases
import fsep
from batch_cases import SMALL
from fsep.screening.entropy import entropy_floor
from fsep.screening.infection import Infection
from support import sparse_graph


def infection_of(data, prevalence):
    return Infection(fsep.load_instance(data), prevalence)


@pytest.mark.parametrize("name", SMALL)
def test_the_prevalence_includes_the_spread(name):
    infection = infection_of(SMALL[name], 0.15)
    chances = batch_cases.prior(SMALL[name], infection.first_case)
    each = [sum(p for members, p in chances.items() if i in members) for i in SMALL[name]["people"]]
    assert np.mean(each) == pytest.approx(0.15, abs=1e-9) and infection.infected == pytest.approx(each, abs=1e-9)


@pytest.mark.parametrize("name", SMALL)
def test_batches_follow_the_model(name):
    infection = infection_of(SMALL[name], 0.15)
    drawn = Counter(frozenset(np.flatnonzero(batch)) for batch in infection.draw(40_000, np.random.default_rng(0)).T)
    chances = batch_cases.prior(SMALL[name], infection.first_case)
    assert set(drawn) <= set(chances)
    assert all(abs(drawn[members] - 40_000 * p) < 5 * (40_000 * p) ** 0.5 + 2 for members, p in chances.items())


def test_a_large_graph_is_calibrated_on_a_sample():
    infection = infection_of(sparse_graph(80, 200, 0, 0.3), 0.03)
    assert infection.sampled and infection.draw(20_000, np.random.default_rng(1)).mean() == pytest.approx(
        0.03, rel=0.05
    )


def test_a_prevalence_that_the_first_cases_cannot_give():
    with pytest.raises(fsep.InputError, match=r"at most 0\.25; give a lower --prevalence"):
        infection_of(batch_cases.strangers(4) | {"patient_zero": {"0": 1}}, 0.3)


@pytest.mark.parametrize("name", SMALL)
def test_the_floor_is_the_entropy_or_below_it(name):
    infection = infection_of(SMALL[name], 0.1)
    entropy = -sum(p * np.log2(p) for p in batch_cases.prior(SMALL[name], infection.first_case).values())
    if name in ("strangers", "homes"):
        assert entropy_floor(infection) == pytest.approx(entropy)
    assert 0.25 * entropy < entropy_floor(infection) <= entropy + 1e-9
