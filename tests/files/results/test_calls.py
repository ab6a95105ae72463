import itertools

import pytest

from qpcr import Well, calls, lightcycler, pools, refusal

pytestmark = pytest.mark.usefixtures("scratch")
ONE = pools(1)


@pytest.mark.parametrize(
    ("call", "ct", "with_cutoff", "without"),
    [("invalid", "Undetermined", "?", "?"), ("invalid", "22", "?", "?"), ("neg", "22", "?", "?"),
     ("pos", "Undetermined", "?", "?"), ("pos", "39", "?", "+"), ("neg", "39", "-", "?"), ("neg", "45", "-", "-"),
     ("pos", "22", "+", "+"), ("Absence", "Undetermined", "-", "-"), ("neg", "", "-", "-"), ("neg", "0", "-", "-"),
     ("pos", "0", "?", "?"), ("0", "N/A", "-", "-"), ("1", "22", "+", "+"), ("clotted", "Undetermined", "?", "?"),
     ("neg", "failed", "?", "?"), ("n/a", "Undetermined", "?", "?")],
)  # fmt: skip
def test_a_call_and_its_ct_must_agree(call, ct, with_cutoff, without):
    sheet = f"pool,result,Ct\n1,{call},{ct}\n"
    assert (calls(ONE, sheet, ct_cutoff=38), calls(ONE, sheet)) == (with_cutoff, without)


def test_no_sign_of_a_positive_or_a_failure_ends_as_negative():
    columns = {
        "result": (["", "neg"], ["pos", "invalid"]),
        "Call": (["", "Absence"], ["Presence", "Unconfirmed"]),
        "Cq": (["Undetermined", "41"], ["30"]),
        "Status": (["done"], ["Positive", "failed"]),
        "Amp Status": (["No Amp"], ["Inconclusive"]),
    }
    for cells in itertools.product(*(calm + alarming for calm, alarming in columns.values())):
        calm = all(cell in choices[0] for cell, choices in zip(cells, columns.values()))
        assert (calls(ONE, f"pool,{','.join(columns)}\n1,{','.join(cells)}\n", ct_cutoff=38) == "-") == calm, cells


@pytest.mark.parametrize(
    ("status", "ct", "expected"),
    [("Amp", "22", "+"), ("Amp", "39", "-"), ("Amp", "Undetermined", "?"), ("No Amp", "22", "?"), ("N/A", ">40", "-"),
     ("", ">35", "?"), ("", "0.4", "?"), ("", "NaN", "?"), ("", "", "?")],
)  # fmt: skip
def test_the_curves_status_and_odd_ct_values(status, ct, expected):
    assert calls(ONE, f"Well,Sample Name,C\u0442,Amp Status\nA1,Pool 1,{ct},{status}\n", ct_cutoff=38) == expected


@pytest.mark.parametrize(
    ("status", "cp", "expected"),
    [("? - Detector Call uncertain", None, "?"), ("? - Detector Call uncertain", 30, "?"), ("", None, "-"),
     ("> - Late Cp call (last five cycles) has higher uncertainty", 35, "?"), ("> - Late Cp call", 40, "-")],
)  # fmt: skip
def test_a_lightcyclers_marks(status, cp, expected):
    assert calls(ONE, lightcycler([Well("A1", "Pool 1", cp, call=status)]), ct_cutoff=38) == expected


@pytest.mark.parametrize("nothing", ["NaN", "N/A", ""])
def test_bio_rads_ways_to_write_no_curve(nothing):
    assert calls(ONE, f"Well,Fluor,Sample,Cq,SQ\nA01,FAM,Pool 1,{nothing},\n", ct_cutoff=38) == "-"


def test_the_users_way_to_write_no_curve():
    sheet = "pool,ct\n1,0.00\n2,\n3,invalid\n"
    assert calls(pools(4), sheet, ct_cutoff=38, no_amplification=0) == "-???"
    assert calls(pools(4), sheet.replace("0.00", "20"), ct_cutoff=38, no_amplification="blank") == "+-??"
    for never in ("invalid", "pos", 22):
        assert "never means a negative" in str(refusal(pools(4), sheet, ct_cutoff=38, no_amplification=never))


def test_zeros_and_ones_are_not_taken_for_ct_values():
    sheet = "pool,result\n1,0\n2,1\n"
    error = refusal(pools(2), sheet, ct_cutoff=38)
    assert "leave out --ct-cutoff" in str(error)
    assert calls(pools(2), sheet, **{"ct_cutoff": 38} | error.choices[0][1]) == "-+"


def test_an_omission_that_cannot_be_read_is_refused():
    assert "row 2: 'WAHR' under 'Omit'" in str(refusal(ONE, "Well,Omit,Sample,Call\nA1,WAHR,Pool 1,neg\n"))
