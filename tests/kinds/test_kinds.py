import pytest

import fsep
from fsep.checker.standards import STANDARDS
from fsep.kinds import KINDS
from support import example

SAYS = {
    "zero-error": ({}, "Verified: the pools tell apart all 8 candidate sets."),
    "level": ({"level": 1}, "Sampled: 1, 4, 8."),
    "cover-free": ({"cover_free": True}, "Verified: the pools are cover-free."),
    "clearing": ({"matrix": [[1, 2, 3], [4, 5]]}, "Decoding says only who is not cleared"),
    "risk": ({"risk": 0.4}, "Whole infected set named: 62.00%"),
    "budget": ({"tests": 2, "assume_infected": True}, "Expected misclassified people: 0.48"),
    "screening": ({"prevalence": 0.05, "time_limit": 0}, "No case is ever left off that list."),
}


def test_every_kind_has_a_standard_and_a_test_here():
    assert set(KINDS) == set(STANDARDS) == set(SAYS)


@pytest.mark.parametrize("kind", SAYS)
def test_a_kind_is_designed_saved_checked_simulated_and_exported(kind, tmp_path):
    options, line = SAYS[kind]
    fsep.design(example("paper-10"), **options).save(tmp_path / "d.json")
    design = fsep.load_design(tmp_path / "d.json")
    assert design.question.kind == kind and line in design.summary() and fsep.check(design)
    errors = 3.08 if kind == "clearing" else design.expected_errors  # Naming nobody, it misses the mean outbreak.
    assert fsep.simulate(design)["expected_errors"] == pytest.approx(errors, abs=0.05)
    fsep.export(design, tmp_path, format="html")
    assert line in (tmp_path / "report.html").read_text("utf-8")


def test_a_level_is_guarded_against_a_wrong_pool_without_giving_it_up():
    assert "guard with --errors 1." in fsep.design(example("paper-10"), level=1).summary()
    assert "--errors 1 is in force" in fsep.design(example("paper-10"), level=1, errors=1).summary()
