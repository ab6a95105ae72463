from pathlib import Path

import pytest

import fsep
from batch_cases import SMALL, by_hand
from fsep.exporting.poolpy import poolpy_name


def test_the_matrix_is_also_written_under_poolpys_own_name(tmp_path):
    written = fsep.export(fsep.design({"sets": [[], [1], [2, 3]]}), tmp_path, format="poolpy")
    assert [Path(path).name for path in written] == ["poolpy.csv", "poolpy_key.csv", "WA_fsep_N_3_diff_2.csv"]
    assert Path(written[0]).read_bytes() == Path(written[2]).read_bytes()


@pytest.mark.parametrize("model", SMALL)
@pytest.mark.parametrize("introductions", [1, 2])
def test_the_name_allows_for_the_largest_outbreak(model, introductions):
    design = by_hand(SMALL[model], [], introductions=introductions, cover_free=True)
    most = int(poolpy_name(design).removesuffix(".csv").rpartition("_")[2])
    assert max(len(envelope.members) for envelope in design.problem.envelopes) <= most <= len(design.people)


def test_a_batch_may_hold_any_number_of_cases():
    assert poolpy_name(by_hand(SMALL["strangers"], [])) == "WA_fsep_N_7_diff_1.csv"
    assert poolpy_name(by_hand(SMALL["strangers"], [], prevalence=0.1)) == "WA_fsep_N_7_diff_7.csv"
