import itertools
import random

import pytest
from pytest import approx

import brute
import fsep
from fsep.model.question import Question
from fsep.model.sampling import sampling
from support import KINDS


@pytest.mark.parametrize("kind", KINDS[1:])
def test_probabilities_and_optimal_sampling(kind):
    rng = random.Random(1)
    for _ in range(80):
        data = brute.random_instance(rng, kind)
        instance, chances = fsep.load_instance(data), brute.outbreaks(data)
        assert {frozenset(instance.labels(s)): p for s, p in instance.outbreaks.items()} == approx(chances)
        assert sum(f.p for f in instance.levels) == approx(1)
        for level, formation in enumerate(instance.levels, 1):
            clusters = [instance.labels(cluster) for cluster in formation.clusters]
            errors = {
                chosen: sum(
                    p * len(s ^ {i for k, c in zip(chosen, clusters) if k in s for i in c}) for s, p in chances.items()
                )
                for chosen in itertools.product(*clusters)
            }
            found = sampling(instance, Question(level=level))
            assert found.expected_errors == approx(min(errors.values()))
            assert tuple(instance.labels(found.chosen)) == min(errors, key=lambda chosen: round(errors[chosen], 10))
