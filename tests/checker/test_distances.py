import itertools
import random

import pytest

import brute
from fsep.checker import distances
from fsep.checker.distances import collision, outcomes, pools_in


@pytest.mark.parametrize(("wide", "few"), [(4096, 24), (4096, 1), (0, 1)])
def test_collisions_equal_brute_force(monkeypatch, wide, few):
    monkeypatch.setattr(distances, "WIDE", wide)
    monkeypatch.setattr(distances, "FEW", few)
    rng, verdicts = random.Random(few), set()
    for _ in range(400):
        sets = list({tuple(sorted(rng.sample(range(12), rng.randint(0, 2)))) for _ in range(rng.randint(1, 14))})
        pools = [tuple(sorted(rng.sample(range(11), 4))) for _ in range(rng.randint(0, 20))]
        pools *= rng.choice([1, 1, 2, 3])
        results = {s: set(brute.positives(pools, s)) for s in sets}
        assert [{t + 1 for t in pools_in(outcome)} for outcome in outcomes(sets, pools)] == list(results.values())
        least = min((len(a ^ b) for a, b in itertools.combinations(results.values(), 2)), default=99)
        for distance in {1, 3, max(least, 1), least + 1} - {99, 100}:
            pair = collision(sets, pools, distance)
            assert (pair is None) == (least >= distance)
            assert not pair or (pair[0] != pair[1] and len(results[pair[0]] ^ results[pair[1]]) < distance)
            verdicts.add((distance, pair is None))
    assert verdicts >= set(itertools.product([1, 2, 3, 5], [False, True]))


def test_one_close_pair_among_a_perfect_code():
    words = [w for w in range(1 << 15) if not any((w & mask).bit_count() % 2 for mask in (21845, 26214, 30840, 32640))]
    sets = [tuple(pools_in(word)) for word in words]
    pools = [(t,) for t in range(15)]
    assert len(sets) == 2048 and collision(sets, pools, 3) is None
    for t in range(15):
        assert (t,) in collision([*sets, (t,)], pools, 2)
