import itertools
import random

from pytest import approx

import brute
import fsep
from fsep.decoding.posterior import GraphPosterior
from support import sparse_graph


def test_sampled_posteriors_match_exact_ones_compiled_or_not():
    data, rng = sparse_graph(9, 13, 1, 0.5), random.Random(0)
    chances, pools = brute.outbreaks(data), [tuple(sorted(rng.sample(range(9), 3))) for _ in range(4)]
    plain, compiled = (GraphPosterior(fsep.load_instance(data).graph, pools, flag) for flag in (False, True))
    for results in itertools.product((0, 1, -1), repeat=4):
        fits = {
            s: p
            for s, p in chances.items()
            if all(r < 0 or r == bool(s & set(pool)) for r, pool in zip(results, pools))
        }
        belief = compiled(list(results))
        assert (belief is None) == (not fits)
        if -1 not in results:
            assert belief == plain(list(results))
        for i in range(9) if fits else ():
            share = sum(p for s, p in fits.items() if i in s) / sum(fits.values())
            assert belief.chances.get(i, 0) == approx(share, abs=0.11)
