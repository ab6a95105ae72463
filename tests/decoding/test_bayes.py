from fsep.checker.distances import outcomes
from fsep.decoding.bayes import LikeliestDecoder
from fsep.decoding.draws import draw
from fsep.model.quality import wilson


def test_decoded_probabilities_are_calibrated(network):
    cases, decoder = draw(network.instance, 20_000, 9), LikeliestDecoder(network, bulk=True)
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
