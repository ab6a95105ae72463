import pytest

from qpcr import INSTRUMENTS, WITH_TARGETS, Well, calls, cfx, pools, quantstudio_txt, refusal

pytestmark = pytest.mark.usefixtures("scratch")
THREE = pools(3)
PLATE = [Well("A1", "Pool 1", 27.4), Well("B1", "Pool 2", None), Well("C1", "Pool 3", None)]


def beside(target, *cts):
    return [*PLATE, *(well._replace(target=target, ct=ct) for well, ct in zip(PLATE, cts))]


@pytest.mark.parametrize("instrument", INSTRUMENTS)
def test_the_plates_controls(instrument):
    def read(negative, positive, omit=False):
        controls = [Well("G1", "NTC", negative, task="NTC"), Well("H1", "PC", positive, task="POSITIVE_CONTROL")]
        return calls(THREE, instrument([*PLATE, *(well._replace(omit=omit) for well in controls)]), ct_cutoff=38)

    assert [read(None, 25), read(39, 25), read(30, None, omit=True)] == ["+--"] * 3
    assert [read(None, None), read(None, 39), read(30, 25)] == ["+??", "+??", "???"]


@pytest.mark.parametrize(
    ("row", "expected"),
    [("Negative Control,neg", "+-"), ("H2O,pos", "??"), ("neg. ctrl 2,invalid", "??"), ("NTC,", "+-"),
     ("NTC,pass", "+-"), ("Positive extraction control,neg", "+?"), ("POS,", "+?"), ("pos_ctrl,valid", "+-"),
     ("control,failed", "??"), ("control,pos", "+?"), ("control,pass", "+-"), ("Control +,neg", "+?")],
)  # fmt: skip
def test_controls_in_a_typed_sheet(row, expected):
    assert calls(pools(2), f"pool,result\n1,pos\n2,neg\n{row}\n") == expected


def test_a_control_is_known_by_its_task_whatever_its_name():
    for name in ("", "tube 9", "Pool 3"):
        assert calls(THREE, cfx([*PLATE, Well("H1", name, None, task="POSITIVE_CONTROL")]), ct_cutoff=38) == "+??"


def test_standards_fail_only_together():
    for strongest, expected in ((20, "+--"), (None, "+??")):
        standards = [Well("G1", "1e6", strongest, task="STANDARD"), Well("H1", "1e0", None, task="STANDARD")]
        assert calls(THREE, cfx(PLATE + standards), ct_cutoff=38) == expected


@pytest.mark.parametrize("instrument", WITH_TARGETS)
def test_a_failed_internal_control_is_no_negative(instrument):
    content = instrument([*beside("RNase P", None, 25, None), Well("H1", "NTC", 30, "RNase P", "NTC")])
    error = refusal(THREE, content, ct_cutoff=38)
    assert [keywords for _, keywords in error.choices] == [{"target": "N1"}, {"target": "RNase P"}]
    assert calls(THREE, content, ct_cutoff=38, target="N1") == "+-?"


def test_another_target_that_may_be_a_failed_control_is_asked_about():
    assert calls(THREE, cfx(beside("T4", None, 25, 25)), ct_cutoff=38, target="N1") == "+--"
    content = cfx(beside("T4", 25, 25, None))
    error = refusal(THREE, content, ct_cutoff=38, target="N1")
    assert "row 7: pool 3 is not positive for 'T4'" in str(error)
    followed = [calls(THREE, content, ct_cutoff=38, target="N1", **keywords) for _, keywords in error.choices]
    assert followed == ["+-?", "+--"] and calls(THREE, content, ct_cutoff=38, control="T4") == "+-?"


def test_an_internal_control_that_is_missing_or_omitted():
    wells = beside("IC", 25, 25)
    wells[-1] = wells[-1]._replace(omit=True)
    assert calls(THREE, quantstudio_txt(wells), ct_cutoff=38, target="N1") == "+??"


def test_an_internal_control_in_a_column():
    sheet = "pool,Ct,IC Ct\n1,22,Undetermined\n2,Undetermined,25\n3,Undetermined,Undetermined\n"
    assert calls(THREE, sheet + "NTC,Undetermined,Undetermined\n", ct_cutoff=38) == "+-?"


def test_several_chosen_targets_must_agree():
    for target in ("N1,N2", ["n1", "n2"]):
        assert calls(THREE, cfx(beside("N2", 25, 30, None)), ct_cutoff=38, target=target) == "+?-"


def test_a_target_by_its_dye_and_one_that_is_not_there():
    sheet = "Well,Fluor,Target,Sample,Cq\nA1,FAM,E gene,Pool 1,20\nA1,HEX,,Pool 1,NaN\n"
    assert [calls(pools(1), sheet, ct_cutoff=38, target=name) for name in ("fam", "E gene", "HEX")] == ["+", "+", "-"]
    assert 'Use --target "E gene"; or --target HEX' in str(refusal(pools(1), sheet, ct_cutoff=38, target="Cy5"))
    assert "the same target" in str(refusal(pools(1), sheet, ct_cutoff=38, target="HEX", control="HEX"))
