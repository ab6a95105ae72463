from collections import Counter

from numpy.random import default_rng

from fsep.checker.distances import outcomes
from fsep.decoding.bayes import MapDecoder
from fsep.decoding.sampler import Sampler
from fsep.model.quality import wilson


def test_decoded_probabilities_are_calibrated(network):
    cases = Counter(Sampler(network.instance).outbreaks(20_000, default_rng(9)))
    decoder = MapDecoder(network, bulk=True)
    beliefs, bins = {}, [[0, 0, 0] for _ in range(10)]
    for (infected, count), outcome in zip(cases.items(), outcomes(cases, network.rows)):
        if outcome not in beliefs:
            beliefs[outcome] = decoder.belief(outcome)
        for i, chance in beliefs[outcome].chances.items():
            tally = bins[min(9, int(10 * chance))]
            tally[:] = tally[0] + count, tally[1] + count * chance, tally[2] + count * (i in infected)
    for count, expected, seen in bins:
        low, high = wilson(seen / count, count, z=4)
        assert low - 0.02 <= expected / count <= high + 0.02
