import itertools
import random

import pytest

import brute
import fsep
from claims import unlisted
from fsep.decoding.blocks import BlockDecoder
from fsep.designing.structure import by_structure
from fsep.model.design import Design
from fsep.model.results import Results
from support import dense_graph, shared


def test_any_results_with_any_unknown_pools_decode_as_by_brute_force():
    rng = random.Random(0)
    for k in range(60):
        data, model = (
            brute.random_instance(rng, "edges", 6),
            {"assume_infected": k % 2 == 1, "introductions": 1 + k % 3},
        )
        problem, sets = unlisted(data, **model), brute.family(data, **model)
        design = Design(problem=problem, rows=by_structure(problem), expected_errors=0.0)
        decoder = BlockDecoder(design)
        for calls in itertools.product("+-?", repeat=design.tests):
            positive, unknown = ([t for t, call in enumerate(calls, 1) if call == sign] for sign in "+?")
            fitting = [s for s in sets if set(brute.positives(design.pools, s)) - set(unknown) == set(positive)]
            found = decoder.diagnose(Results.of(decoder.design.tests, positive, unknown))
            assert found.explained == (len(fitting) == 1), (data, model, calls)
            if fitting:
                certain = frozenset.intersection(*fitting)
                assert (set(found.infected), set(found.retest)) == (certain, frozenset.union(*fitting) - certain)
            else:
                assert found.retest and not found.infected


@pytest.mark.parametrize("work", [0, 10**6])
def test_an_unknown_pool_does_not_hide_the_certain_cases(monkeypatch, work):
    monkeypatch.setattr("fsep.decoding.blocks.MOST_WORK", work)
    design = fsep.design(dense_graph([20, 20]))
    (unknown,) = set(brute.positives(design.pools, [2])) - set(brute.positives(design.pools, [0, 1]))
    found = fsep.decode(design, brute.positives(design.pools, [0, 1]), unknown=[unknown])
    assert (found.infected, found.retest, found.explained) == ([0, 1], [2], False)


def test_the_shared_large_graph():
    found = fsep.decode(shared("cases/files/large_graph_design.json"), [1, 2], unknown=[3])
    assert (found.infected, found.retest) == ([20, 21], [22])
