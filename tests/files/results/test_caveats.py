import random
from pathlib import Path

import pytest

import fsep
from fsep.files.results.caveats import outliers
from qpcr import Well, calls, cfx, pools, refusal

pytestmark = pytest.mark.usefixtures("scratch")
THREE = pools(3)


def plate(**targets):
    return cfx(
        [Well(f"{'ABC'[k]}1", f"Pool {k + 1}", ct, name) for name, cts in targets.items() for k, ct in enumerate(cts)]
    )


def warnings(content, **options):
    Path("run").write_bytes(content.encode() if isinstance(content, str) else content)
    return fsep.decode(THREE, fsep.read_results(THREE, "run", **options)).warnings


def test_a_late_curve_is_named_and_a_grey_zone_makes_it_unknown():
    content = plate(N1=[38.4, 41, None])
    assert calls(THREE, content, ct_cutoff=38) == "---"
    ((text, people),) = warnings(content, ct_cutoff=38).items()
    assert "pool 1 (Ct 38.4), pool 2 (Ct 41)" in text and people == [0, 1]
    assert calls(THREE, content, ct_cutoff=38, grey_zone=40) == "?--"
    assert calls(THREE, content, ct_cutoff=38.4, grey_zone=41) == "+?-"
    assert warnings(plate(N1=[20, 45, 45]), ct_cutoff=38, no_amplification=45) == {}


def test_a_late_replicate_and_a_late_blank_are_named():
    sheet = "pool,ct\n1,No Ct\n1,39\n2,No Ct\n3,No Ct\nNTC,39.5\n"
    late, blank = warnings(sheet, ct_cutoff=38)
    assert "pool 1 (Ct 39)" in late and "negative control in row 6" in blank


@pytest.mark.parametrize("name", ["RP", "T4"])
def test_an_internal_control_far_from_the_others(name):
    content = plate(**{"N1": [None, None, 15], name: [23, 35, 36]})
    ((text, people),) = warnings(content, ct_cutoff=38, target="N1").items()
    assert "pool 2 (Ct 35)" in text and people == [1]
    for cutoff in ("38,control=32", f"38,{name}=32", {"N1": 38, name: 32}):
        assert calls(THREE, content, ct_cutoff=cutoff, target="N1", control=name) == "-?+"


def test_an_internal_control_in_a_column_has_its_own_cut_off_too():
    sheet = "pool,Ct,IC Ct\n1,No Ct,24\n2,No Ct,25\n3,No Ct,34\n"
    assert list(warnings(sheet, ct_cutoff=38).values()) == [[2]]
    assert calls(THREE, sheet, ct_cutoff="38,control=30") == calls(THREE, sheet, ct_cutoff="38,IC Ct=30") == "--?"


@pytest.mark.parametrize(("samples", "deviation", "most"), [(3, 0.5, 0), (12, 1, 0), (96, 1, 0), (12, 2, 60)])
def test_the_ordinary_scatter_of_internal_controls_is_seldom_warned_of(samples, deviation, most):
    rng = random.Random(0)
    assert sum(bool(outliers([rng.gauss(25, deviation) for _ in range(samples)])) for _ in range(1000)) <= most


def test_each_target_can_have_its_cut_off():
    content = plate(N1=[36, 36, None], N2=[36, 30, None])
    assert calls(THREE, content, ct_cutoff="38,N2=35", target="N1,N2") == "?+-"


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"ct_cutoff": "38,N3=35"}, "no target is 'N3'; the file has FAM, N1"), ({"ct_cutoff": "38,5"}, "as in 38.5"),
     ({"ct_cutoff": "control=30"}, "has none for 'N1'"), ({"ct_cutoff": "N1=x"}, "number of cycles"),
     ({"ct_cutoff": 38, "grey_zone": 2}, "must lie above"), ({"grey_zone": 40}, "must lie above"),
     ({"ct_cutoff": [38, 35]}, "2 times for 1 file")],
)  # fmt: skip
def test_cut_offs_that_make_no_sense(options, cause):
    assert cause in str(refusal(THREE, plate(N1=[20, None, None]), **options))


@pytest.mark.parametrize("comment", ["NEG (Multi Ct)", "multiple Ct", "NEG (R.Eff)"])
def test_a_curve_that_the_instrument_could_not_read_is_unknown(comment):
    sheet = f"No.,Name,Ct,Ct Comment\n1,Pool 1,21,\n2,Pool 2,,{comment}\n3,Pool 3,,NEG (NTC)\n"
    assert calls(THREE, sheet, ct_cutoff=38, no_amplification="blank") == "+?-"
    assert calls(THREE, sheet + f"4,NTC,,{comment}\n", ct_cutoff=38, no_amplification="blank") == "???"


def test_a_failed_control_is_said_even_with_no_negative_to_hold_back():
    assert "positive control failed" in "".join(warnings("pool,result\n1,pos\n2,pos\n3,pos\nPC,neg\n"))
