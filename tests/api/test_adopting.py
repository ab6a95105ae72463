import random
from pathlib import Path

import pytest

import brute
import fsep
from fsep.model.generate import subsets
from support import KINDS, dense_graph, dump, example, rejected, shared

THREE = subsets(3, 1, up_to=True)


def test_pools_that_separate_become_a_design_like_any_other(cli):
    Path("m.csv").write_text("1,0\n1,1\n0,1\n")
    assert "--matrix" in cli("decode", "m.csv", "--positive", 1, code=2).err
    done = cli("design", dump("i.json", THREE), "--matrix", "m.csv", "-o", "d.json")
    assert "2 tests for 3 people: optimal" in done.out and "adopted from m.csv" in done.out and not done.err
    assert cli("check", "d.json", "--json").json["optimal"] and fsep.load_design("d.json").pools == [[1, 2], [2, 3]]
    assert cli("decode", "d.json", "--positive", 2, "--json").json["infected"] == [3]
    assert cli("simulate", "d.json", "--json").json["exact_rate"] == 1
    assert str(Path("bench/report.html")) in cli("export", "d.json", "--to", "bench").out
    assert "overwrite the matrix" in cli("design", "i.json", "--matrix", "m.csv", "-o", "m.csv", code=2).err


def test_pools_that_do_not_separate_only_clear_people(cli):
    Path("m.csv").write_text("pool,sample\n1,1\n1,2\n2,3\n")
    done = cli("design", dump("i.json", THREE), "--matrix", "m.csv", "-o", "d.json", "--json")
    assert "does not pass: {1} and {2} give the same results" in done.err
    assert (done.json["status"], done.json["options"]) == ("feasible", {"clearing_only": True})
    assert "not claimed to tell" in cli("check", "d.json").out
    for positive, people in ((1, [1, 2]), (2, [3])):
        answer = cli("decode", "d.json", "--positive", positive, "--json", code=1).json
        assert (answer["infected"], answer["not_cleared"], answer["retest"]) == ([], people, people)
    assert cli("decode", "d.json", "--positive", "none", "--json").json["not_cleared"] == []
    assert cli("simulate", "d.json", "--json").json["silent_error_rate"] == 0
    cli("export", "d.json", "--to", "bench")
    rejected(dump("forged.json", done.json | {"options": {}}), "same results")


def test_a_positive_pool_that_nobody_explains_is_not_passed_over():
    design = fsep.design(subsets(4, 2), matrix=[[1, 2], [3, 4], [1, 3], [2, 4]])
    answer = fsep.decode(design, [1])
    assert (answer.explained, answer.not_cleared, answer.retest) == (False, [], [1, 2])


@pytest.mark.parametrize("options", [{}, {"errors": 1}, {"cover_free": True}], ids=str)
def test_any_pools_are_kept_and_judged_as_brute_force_does(options):
    rng, errors, verdicts = random.Random(0), options.get("errors", 0), set()
    for kind in KINDS * 30:
        data = brute.random_instance(rng, kind, 3)
        people, sets = data["people"], brute.family(data)
        pools = [sorted(rng.sample(people, rng.randint(1, 2))) for _ in range(rng.randint(1, 5))] * (2 * errors + 1)
        design = fsep.design(data, matrix=[[int(i in pool) for i in people] for pool in pools], **options)
        passes = (
            brute.cover_free(people, sets, pools) if options.get("cover_free") else brute.separates(sets, pools, errors)
        )
        assert design.pools == pools and fsep.check(design) and design.question.clearing_only != passes
        for infected in sets if passes else ():
            assert set(fsep.decode(design, brute.positives(pools, infected)).infected) == infected
        verdicts.add(passes)
    assert verdicts == {True, False}


def test_under_a_level_a_risk_and_a_budget(caplog):
    data, pools = example("paper-10"), [[8], [4, 6]]
    assert fsep.check(fsep.design(data, level=1, matrix=[[1, 8], [4, 8]])).optimal
    assert fsep.check(risk := fsep.design(data, risk=0.4, matrix=pools)).optimal
    assert fsep.check(budget := fsep.design(data, tests=2, matrix=pools))
    assert risk.quality["exact_rate"] == pytest.approx(0.62) and budget.expected_errors > 0 and not caplog.text
    assert fsep.check(fsep.design(data, risk=0.4, matrix=[[1], [3], [4], [6], [8]]))
    assert fsep.design(data, risk=0.1, matrix=pools).quality is None and "only 0.6200" in caplog.text


def test_pools_that_cannot_be_judged_only_clear_people(caplog):
    data = dense_graph([20, 20])
    pools = [*([i, 20 + i] for i in range(20)), *([i] for i in range(20))]
    assert fsep.design(data, matrix=pools).question.clearing_only and "too many outbreaks" in caplog.text


def test_limits_and_a_search_are_refused_and_the_instance_is_left_alone():
    instance, pools = fsep.load_instance(example("paper-10")), [[1, 2, 3], [3, 4]]
    for options in ({"max_pool": 2}, {"max_splits": 1}, {"tests": 1}):
        with pytest.raises(fsep.LimitsError, match="past --"):
            fsep.design(instance, matrix=pools, **options)
    for options in ({"matrix": pools, "engine": "sat"}, {"rows": "pools"}, {"matrix": []}):
        with pytest.raises(fsep.InputError):
            fsep.design(instance, **options)
    assert "adopted" in fsep.design(instance, matrix=pools).summary() and not instance.notes


def test_hypers_matrix_for_a_budget_on_a_real_workplace():
    instance = fsep.load_instance(shared("data/workplace_InVS_tij.dat.zip"), rate=0.25)
    design = fsep.design(instance, tests=16, matrix=shared("peers/hyper_Design.n-96_m-16_q-2.npy"), rows="pools")
    assert design.quality["exact_rate"] == pytest.approx(0.966, abs=0.005) and fsep.check(design)
