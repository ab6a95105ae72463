import fsep
from support import pairs


def test_a_hard_refutation_gives_way_to_the_halving_rule(monkeypatch, in_process):
    monkeypatch.setattr("fsep_solvers.search.proving.SHORT", 1)
    monkeypatch.setattr("fsep_solvers.search.proving.LONG", 5)
    design = fsep.design(pairs(7))
    assert (design.tests, design.certificate) == (6, {"rule": "halving"}) and fsep.check(design).optimal


def test_an_easy_refutation_is_kept_for_other_checkers(in_process):
    design = fsep.design(pairs(9))
    assert (design.certificate["rule"], design.certificate["encoding"]) == ("drat", 3) and fsep.check(design).optimal
