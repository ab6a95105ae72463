import pytest

from fsep.files.tables.control_names import NEGATIVE, POSITIVE, STANDARD, UNSTATED, control_kind, names_no_person

NAMES = {
    POSITIVE: "+ve control|Control +|CTRL+|PC|PC1|PTC|Pos Ctrl-01|POSITIVE_CONTROL|PosCtrl|control (+)|C+|+ve|POS|"
    "Control +ve|SARS-CoV-2 positive control|Ctrl+ 2|+ control",
    NEGATIVE: "-ve control|Control -|CTRL-|NTC|NTC_2|NC|neg ctrl|Control (-)|C-|H2O|dH2O|water|Blank 2|Control-ve|"
    "N.T.C.|No Template Control|negative extraction control|CTRL\u2212|- control|Extraction blank|Ctrl- 2",
    STANDARD: "Std 1|Standard",
    UNSTATED: "Control|CTRL-1|Control - 2|extraction control|Control-A|ctl2|Run 4 - control",
}


@pytest.mark.parametrize("kind", NAMES)
def test_a_control_is_known_by_any_usual_name(kind):
    for name in NAMES[kind].split("|"):
        assert (name, control_kind(name), names_no_person(name)) == (name, kind, True)


def test_people_and_barcodes_are_no_controls():
    names = "Ann Waters|Con|Con Murphy|PC Wong|NC-2024-001|PC10442|7NTC4X|3PC4|Posy|Negan|A+|12|-5|+44|-|C-1|C1|王 PC"
    assert [name for name in names.split("|") if names_no_person(name)] == []
    assert [name for name in ("Pool 1", "Unknown", "Pool-1", "C-1", "Con Murphy") if control_kind(name)] == []
