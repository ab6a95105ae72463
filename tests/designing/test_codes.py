import random

import brute
from fsep.designing.codes import by_codes
from fsep.model.envelopes import Envelope
from fsep.model.question import Question


def random_envelopes(rng, people):
    envelopes = []
    for _ in range(rng.randint(1, 12)):
        start = rng.randrange(people)
        members = rng.choice([range(start, min(people, start + 6)), sorted(rng.sample(range(people), 2))])
        parts = tuple((i,) for i in members if rng.random() < 0.5) if rng.random() < 0.3 else ()
        envelopes.append(Envelope(tuple(members), parts))
    return envelopes


def test_the_constructions_are_cover_free_within_the_limits():
    rng, pooled = random.Random(0), 0
    for _ in range(300):
        people = rng.randint(2, 60)
        envelopes = random_envelopes(rng, people)
        limits = {"errors": rng.choice([0, 1]), "max_pool": rng.choice([None, 9]), "max_splits": rng.choice([None, 4])}
        rows = by_codes(envelopes, people, Question(**limits))
        assert brute.cover_free(range(people), [s for each in envelopes for s in each.sets()], rows, **limits)
        pooled += len(rows) < people
    assert pooled > 100


def test_homes_take_a_code_for_the_home_and_one_for_the_member():
    homes = [Envelope(tuple(range(k, k + 6))) for k in range(0, 420, 6)]
    assert len(by_codes([*homes, *(Envelope((i,)) for i in range(420))], 420, Question())) == 8 + 4


def test_a_steiner_system_serves_any_two_of_68():
    pairs = [Envelope((i, j)) for i in range(68) for j in range(i)]
    rows = by_codes(pairs, 68, Question())
    assert len(rows) == 17 and brute.cover_free(range(68), [pair.members for pair in pairs[::20]], rows)
