"""Budgets, risks, the trade-off and the simulation."""

import itertools
import random
from collections import Counter

import pytest
from pytest import approx

import brute
import fsep
from fsep.checker.matrix import outcomes
from fsep.decoding.bayes import LikeliestDecoder as Decoder
from fsep.decoding.draws import draw
from fsep.decoding.posterior import GraphPosterior
from fsep.designing.bounds import mass_bound
from fsep.model.generate import split_tree
from fsep.model.problem import Problem
from fsep.model.quality import wilson
from fsep.model.question import Question
from fsep.studies import classical as rivals
from support import dense_graph, example, shared


def sparse_graph(people, edges, seed, top):
    rng = random.Random(seed)
    chosen = rng.sample(list(itertools.combinations(range(people), 2)), edges)
    return {"people": list(range(people)), "edges": [[i, j, rng.uniform(0, top)] for i, j in chosen]}


def test_ten_person_frontier_and_mix():
    found = fsep.tradeoff(example("paper-10"))
    assert [(p.tests, p.expected_errors) for p in found.frontier] == [(2, approx(0.58)), (3, 0)]
    for mix in (found.mix(errors=0.145), found.mix(tests=2.75)):
        assert {p.tests: share for share, p in mix} == approx({2: 0.25, 3: 0.75})
    assert [p.tests for _, p in found.mix(errors=5)] == [2]
    with pytest.raises(fsep.LimitsError):
        found.mix(tests=1)


def test_a_mix_skips_points_above_the_hull():
    points = [fsep.Point(k, tests, tests, errors, []) for k, (tests, errors) in enumerate([(1, 4), (2, 3.9), (3, 0)])]
    assert {p.tests: share for share, p in fsep.Tradeoff(points).mix(tests=2)} == {1: 0.5, 3: 0.5}


def test_ties_go_to_the_sampling_with_fewer_tests():
    formations = [[[1, 2], [3, 4]], [[1, 3], [2], [4]]]
    data = {"formations": [{"p": 0.5, "clusters": clusters} for clusters in formations]}
    point = fsep.tradeoff(data, max_pool=1, assume_infected=True).points[0]
    designs = [
        fsep.design(data, level=1, sample=s, max_pool=1, assume_infected=True)
        for s in itertools.product([1, 2], [3, 4])
    ]
    best = min((round(d.expected_errors, 9), d.tests) for d in designs)
    assert (round(point.expected_errors, 9), point.tests) == best


def test_two_tests_beat_the_paper():
    found = fsep.design(example("paper-10"), tests=2, assume_infected=True)
    assert found.expected_errors == approx(0.48) and found.status == "feasible" and fsep.check(found)
    assert fsep.design(example("paper-10"), tests=3).expected_errors == 0


@pytest.mark.parametrize("seed", range(6))
def test_budget_and_risk_equal_brute_force(seed):
    rng, assume = random.Random(seed), seed % 3 == 0
    data = next(
        d
        for _ in itertools.count()
        if len(brute.outbreaks(d := brute.random_instance(rng, ["edges", "formations"][seed % 2], 4))) > 4
    )
    scores = {
        t: [brute.best_decoding(brute.outbreaks(data), pools, assume) for pools in brute.all_designs(data["people"], t)]
        for t in range(5)
    }
    assert fsep.design(data, tests=2, assume_infected=assume).expected_errors == approx(min(e for e, _ in scores[2]))
    for risk in (0.05, 0.2, 0.5):
        least = next(t for t in scores if max(exact for _, exact in scores[t]) >= 1 - risk - 1e-12)
        assert mass_bound(Problem(fsep.load_instance(data), Question(risk=risk, assume_infected=assume))).tests <= least
        if risk == 0.2:
            found = fsep.design(data, risk=risk, assume_infected=assume)
            assert found.tests == least and fsep.check(found)


def test_a_budget_is_never_worse_than_the_papers_scheme(monkeypatch):
    data = split_tree(6)
    paper = min(p.expected_errors for p in fsep.tradeoff(data).points if p.tests <= 6)
    assert fsep.design(data, tests=6, time_limit=10).expected_errors <= paper + 1e-12
    monkeypatch.setattr("fsep.designing.fitting.Fitter.fit", lambda *args: None)
    assert fsep.design(data, tests=6).expected_errors <= paper + 1e-12


@pytest.mark.parametrize("options", [{"level": 40}, {"tests": 4, "time_limit": 6}, {}])
def test_simulation_agrees_with_enumeration(options):
    data = example("graph-20") | {"people": list(range(1, 21))}
    found, exact = fsep.design(data, **options), Counter()
    instance = fsep.load_instance(data)
    for members, chance in instance.outbreaks.items():
        diagnosis = fsep.decode(found, brute.positives(found.pools, infected := instance.labels(members)))
        errors = len(set(diagnosis.infected) ^ set(infected))
        exact.update(
            exact_rate=chance * (not errors),
            flagged_rate=chance * bool(diagnosis.retest),
            silent_error_rate=chance * (errors and not diagnosis.retest),
            expected_errors=chance * errors,
        )
    assert exact["expected_errors"] == approx(found.expected_errors)
    simulated = fsep.simulate(found, trials=40_000)
    for name, value in exact.items():
        low, high = simulated["intervals"][name]
        assert abs(simulated[name] - value) <= high - low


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


@pytest.fixture(scope="module")
def network():
    return fsep.design(sparse_graph(60, 240, 2, 0.1), risk=0.1, max_pool=20, time_limit=25)


def test_the_risk_holds_on_fresh_outbreaks(network):
    assert network.lower_bound <= network.tests < 20 and network.status == "feasible"
    assert network.quality["intervals"]["exact_rate"][0] >= 0.9 and max(map(len, network.pools)) <= 20
    assumed, faster = (fsep.simulate(network, trials=10_000, scale=scale) for scale in (1, 1.5))
    assert assumed["intervals"]["exact_rate"][1] >= 0.9 and faster["exact_rate"] < assumed["exact_rate"]
    assert assumed["exact_rate"] + assumed["flagged_error_rate"] + assumed["silent_error_rate"] == approx(1)
    assert assumed["silent_error_rate"] < 0.02


def test_a_false_estimate_is_contradicted(network, tmp_path):
    assert fsep.check(network)
    network.save(tmp_path / "d.json")
    weakened = fsep.load_design(tmp_path / "d.json")
    weakened.rows[:3] = [weakened.sampled_group[:20]] * 3
    weakened.stated = {}
    assert "exact rate is only" in fsep.check(weakened).reason


def test_decoded_probabilities_are_calibrated(network):
    cases, decoder = draw(network.instance, 20_000, 9), Decoder(network, bulk=True)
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


def test_large_outbreaks_are_said_to_defeat_pooling():
    found = fsep.design(dense_graph([40], 0.2), risk=0.05)
    assert found.tests == 40 and "gains little" in found.summary() and fsep.check(found)


def test_too_many_formations_give_a_frontier_of_budgets():
    found = fsep.tradeoff(dense_graph([7, 7, 7]), time_limit=12)
    assert "too many" in found.note and found.frontier[-1].expected_errors == 0 and len(found.frontier) > 1


def test_workplace_data():
    instance = fsep.load_instance(shared("data/workplace_InVS_tij.dat.zip"), rate=0.25)
    assert (len(instance.people), len(instance.edges)) == (92, 755)


def test_classical_methods_find_everyone():
    columns = rivals.classical_columns(200, 2)
    tests = len({t for column in columns for t in column})
    assert tests < 60
    for infected in itertools.chain(*(itertools.combinations(range(0, 200, 13), k) for k in range(3))):
        assert rivals.classical(rivals.Assay(infected, 200), columns, tests) == list(infected)
    for infected in itertools.chain(*(itertools.combinations(range(9), k) for k in range(10))):
        for method in (rivals.individual, rivals.binary_splitting, rivals.hwang, lambda a: rivals.dorfman(a, 4)):
            assert method(rivals.Assay(infected, 9)) == list(infected)
    assay = rivals.Assay([300], 512)
    assert rivals.hwang(assay) == [300] and assay.tests == 10
