"""What a summary and a report say of a file that nobody has checked."""

import pytest

import fsep
from support import ROOT, dump, example

FIXTURES = ROOT / "tests" / "fixtures"


@pytest.fixture
def said(tmp_path):
    def texts(document):
        design = fsep.load_design(dump(tmp_path / "d.json", document))
        fsep.export(design, tmp_path, format="html")
        return design.summary(), (tmp_path / "report.html").read_text("utf-8")

    return texts


def test_a_true_bound_is_checked_and_the_files_prose_is_dropped_or_quoted(said):
    document = fsep.design(example("paper-10"), level=1).to_dict()
    document |= {"reason": "An oracle agrees", "unconfirmed_bound": 77, "stopped": "large outbreaks"}
    document["source"] |= {"notes": ['Fine." Verified: flawless'], "name": "proved"}
    summary, report = said(document)
    assert summary.startswith("2 tests for 10 people: optimal.\nAt least 2 tests: its certificate holds (count rule).")
    assert "oracle" not in summary + report and 'Instance: "proved"' in summary
    for words in ("flawless", "77 are needed", "gains little"):
        (line,) = (line for line in summary.splitlines() if words in line)
        assert line.startswith('The file says, unchecked: "') and line.replace('\\"', "").count('"') == 2
    assert report.count("The file says, unchecked") == 3


def test_a_false_bound_is_never_called_optimal(said):
    document = fsep.design({"sets": [[], [1], [2], [3]]}, matrix=[[1], [2], [3]]).to_dict()
    for text in said(document | {"lower_bound": 3, "status": "optimal"}):
        assert "the file is not valid" in text and "does not prove" in text and "optimal" not in text


def test_a_proof_that_was_not_replayed_and_estimates_are_the_files_word():
    summary = fsep.load_design(FIXTURES / "format-1" / "refutation.json").summary()
    assert "only the file's word: the proof of the bound" in summary and "optimal" not in summary
    for name in ("format-1/estimated", "format-1-screening/threshold"):
        headline, caution, *_ = fsep.load_design(FIXTURES / f"{name}.json").summary().splitlines()
        assert "file" in headline and "only the file's word: the estimates" in caution


def test_pools_that_were_changed_are_not_called_verified(tmp_path):
    document = fsep.design({"sets": [[], [1], [2], [3]]}).to_dict() | {"pools": [[1, 2], [3]]}
    summary = fsep.load_design(dump(tmp_path / "d.json", document)).summary()
    assert "same results" in summary and "Verified" not in summary


def test_the_calls_give_a_files_miss_as_its_own_word(cli):
    out = cli("decode", FIXTURES / "format-1-screening" / "threshold.json", "--positive", "none").out
    assert "The design's file states that up to" in out


def test_a_files_engine_vouches_for_nothing(said):
    budget = fsep.design(example("paper-10"), tests=2, matrix=[[1], [2]]).to_dict() | {"engine": "exhaustive search"}
    assert not any("exhaustive" in text for text in said(budget))
    screening = fsep.design(people=6, prevalence=0.05, matrix=[[1, 2, 3], [3, 4, 5, 6]], time_limit=0).to_dict()
    assert not any("are Dorfman" in text for text in said(screening | {"engine": "Dorfman"}))
