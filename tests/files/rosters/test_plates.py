import random

import pytest

import fsep
from advice import groups, said
from spreadsheets import Page, ods, xls, xlsx


def wells(instance):
    return {instance.people[i]: " ".join(place) for i, place in instance.wells.items()}


SQUARE = {"a1": "Plate 1 A1", "a2": "Plate 1 A2", "b2": "Plate 1 B2"}


@pytest.mark.parametrize(
    "text",
    [
        "Sample,1,2\nA,a1,a2\nB,,b2\n",
        "1\t2\nA\ta1\ta2\nB\t\tb2\n",
        "Autumn screening\n\n;;01;02\n;a;a1;a2\n;b;empty;b2\n\nFilled by;Kim\n",
        "<>,1,2,3\nA,a1,a2,NTC\nB,-,b2,Pos Ctrl\nC,,,\n",
        "Row,Col 1,Col 2\nA,a1,a2\nB,,b2\n",
        ",A,B,C,D\n1,a1,,,\n2,a2,b2,,\n",
    ],
)
def test_a_grids_samples_keep_their_wells(load, text):
    assert wells(load(text)) == SQUARE


def test_a_patch_of_a_plate(load):
    assert wells(load("Sample,3,4,5\nC,a,,b\n")) == {"a": "Plate 1 C3", "b": "Plate 1 C5"}


def test_what_a_grid_leaves_out_is_said(load):
    notes = said(load(",1,2\nA,a1,NTC,see note\nB,b1,b2\n"))
    assert "'NTC' in A2" in notes and "not in a grid: 'see note'" in notes


def test_plates_one_under_another_and_side_by_side(load):
    stacked = "Plate: North\n,1,2\nA,a,b\n\nRack 7,1,2\nA,c,d\n,1,2\nA,e,\n"
    assert wells(load(stacked)) == {
        "a": "North A1",
        "b": "North A2",
        "c": "Rack 7 A1",
        "d": "Rack 7 A2",
        "e": "Plate 3 A1",
    }
    assert wells(load("P1,1,2,,P2,1,2\nA,a,,,A,,b\n")) == {"a": "P1 A1", "b": "P2 A2"}


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_each_sheet_can_be_a_plate(load, write):
    book = write(Page([[None, 1, 2], ["A", 101, 102]], "Mon"), Page([[None, 1, 2], ["A", None, 103]], "Tue"))
    assert wells(load(book)) == {"101": "Mon A1", "102": "Mon A2", "103": "Tue A2"}


def test_random_plates_come_back_as_they_were_filled(load):
    rng = random.Random(3)
    for height, width in [(8, 12), (16, 24)] * 5:
        letters = "ABCDEFGHIJKLMNOP"[:height]
        places = [f"{letter}{n}" for letter in letters for n in range(1, width + 1)]
        held = {well: str(k) for k, well in enumerate(rng.sample(places, rng.randint(1, len(places))))}
        rows = [["", *map(str, range(1, width + 1))]]
        rows += [[letter, *(held.get(f"{letter}{n}", "") for n in range(1, width + 1))] for letter in letters]
        assert wells(load("\n".join(map(",".join, rows)))) == {k: f"Plate 1 {well}" for well, k in held.items()}


def test_a_roster_with_letters_for_ids_is_no_grid(load):
    instance = load("id,home,floor\nB,1,2\nA,1,2\nC,2,2\n")
    assert instance.people == ["B", "A", "C"] and not instance.wells


@pytest.mark.parametrize(
    "text",
    [
        "id,Plate,Well,home\na,P,A01,h\nb,P,b2,h\nc,Q,A1,g\n",
        "id,rack id,position,home\na,P,A1,h\nb,P,B2,h\nc,Q,A1,g\n",
        "id,plate,row,column,home\na,P,A,1,h\nb,P,B,2,h\nc,Q,A,1,g\n",
    ],
)
def test_a_rosters_plates_and_wells_are_places_not_groups(load, text):
    instance = load(text)
    assert wells(instance) == {"a": "P A1", "b": "P B2", "c": "Q A1"} and groups(instance) == {"a b"}
    assert len(instance.formations) == 2


def test_wells_reach_the_design_file(cli, tmp_path):
    (tmp_path / "r.csv").write_text("id,well\na,H12\nb,\n")
    assert "no well is given for b" in cli("design", "r.csv", "-o", "d.json").out
    assert wells(fsep.load_design("d.json").instance) == {"a": "Plate 1 H12"}


def test_numbered_wells_are_not_guessed_at(load):
    instance = load("id,well\na,1\nb,2\n")
    assert not instance.wells and "Warning: the column 'well' does not hold wells" in said(instance)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("id,well\na,A1\nb,A01\n", "rows 2 and 3: A1 of 'Plate 1' holds both 'a' and 'b'"),
        ("id,well\na,A1\nb,A2\nc,Z3\n", "row 4: 'Z3' is not a well"),
        ("id,plate,well\na,P,A1\nb,,A2\n", "row 3 has the well 'A2' but no plate"),
        (",1,2\nA,a,b\nB,c,a\n", "'a' is in B2 of 'Plate 1' and also in A1"),
        (",1,2\nA,a,b\nQ,c,d\n", "'Q1' is not a well"),
        (",1,2\nA,a,b\n,c1,d1\nB,e,f\n", "row 4: the plate's row B does not follow on"),
        (",1,2\nA,a,#REF!\n", "A2 holds the error"),
    ],
)
def test_impossible_places_are_refused(load, text, reason):
    with pytest.raises(fsep.InputError, match=reason):
        load(text)
