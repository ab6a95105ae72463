import random

import pytest
from pytest import approx

import fsep
from advice import groups, said
from spreadsheets import Page, xlsx

LONG = "Section ID,Student ID\nm,a\nm,b\nn,a\nn,c\n"


@pytest.mark.parametrize("word", ["NA", "n/a", "#N/A", "-", "?", "NULL", "None", "nan", "Unknown", "(blank)", "#REF!"])
def test_a_missing_value_is_no_group(load, word):
    instance = load(f"id,home\na,h\nb,h\nc,{word}\nd,{word}\n")
    assert groups(instance) == {"a b"} and f"A missing value is no group: {word!r}" in said(instance)


def test_columns_that_are_known_not_to_be_groups_are_left_out_and_named(load):
    instance = load("id,Middle Name,Status,consent,seen,home\na,Jo,on,yes,2024-01-02,h\nb,Jo,on,yes,2024-01-02,g\n")
    assert not groups(instance)
    assert instance.notes[-1] == "Not used: the columns 'Middle Name', 'Status', 'consent', 'seen', 'home'."


def test_a_row_for_each_person_and_group(load):
    instance = load(LONG)
    assert instance.people == ["a", "b", "c"] and groups(instance) == {"a b", "a c"}
    assert [each.p for each in instance.formations] == approx([0.25, 0.25, 0.5])
    spread = load(LONG, spread="Section ID=0.3")
    assert [each.p for each in spread.groupings] == [0.3, 0.3] and groups(spread) == {"a b", "a c"}
    with pytest.raises(fsep.InputError, match="--no-alone does not go with"):
        load(LONG, no_alone=True)


def test_the_id_of_an_enrolment_is_not_a_person(load):
    for text in ("sourcedId,classSourcedId,userSourcedId\n", "id,course,user_id\n"):
        instance = load(text + "e1,m,a\ne2,m,b\ne3,n,a\ne4,n,c\n")
        assert instance.people == ["a", "b", "c"] and groups(instance) == {"a b", "a c"}


def test_several_tubes_of_one_patient_stay_samples(load):
    assert groups(load("tube,patient id\nt1,a\nt2,a\nt3,b\n")) == {"t1 t2"}


def test_a_cell_can_list_groups_but_an_address_is_one(load):
    assert groups(load("id,clubs\na,art; chess\nb,chess\nc,Art;judo\n")) == {"a b", "a c"}
    assert groups(load('id,home\na,"1 High St, Ely"\nb,"1 High St, Ely"\nc,"2 Low St, Ely"\n')) == {"a b"}


def test_random_memberships_give_exactly_their_groups(load):
    rng = random.Random(5)
    for _ in range(20):
        clubs = [frozenset(rng.sample("abcdefgh", rng.randint(1, 5))) for _ in range(rng.randint(2, 7))]
        rows = [f"{person},c{k}\n" for k, club in enumerate(clubs) for person in sorted(club)]
        instance = load("student id,club\n" + "".join(rng.sample(rows, len(rows))))
        alone = {frozenset(person) for club in clubs for person in club}
        assert {frozenset(instance.labels(outbreak)) for outbreak in instance.outbreaks} == {*clubs, *alone}


def test_formulas_with_no_value_are_reported(load):
    instance = load(xlsx(Page([["id", "home"], ["a", '="H"&1'], ["b", '="H"&1']])))
    assert "Warning: formulas with no saved value are read as blank: B2, B3." in instance.notes


def test_likely_slips_in_a_group_column_are_pointed_out(load):
    assert "'2-a' and '2a' are taken for two groups" in said(load("id,class\nx,2-A\ny,2A\nz,2A\n"))
    assert "If a blank means 'as above'" in said(load("id,home\na,H1\nb,\nc,H2\nd,\n"))


def test_a_roster_lists_the_columns_that_are_or_could_be_groups(load):
    rows = "id,name,site,class,bus\n1,Al,N,A,x\n2,Al,N,A,y\n3,Bo,S,A,x\n4,Cy,S,B,y\n"
    assert load(rows, groups="site=0.2", spread="site/class=0.5").columns == [
        ("site", "site", True, 0.2, None),
        ("site/class", "site/class", True, None, 0.5),
        ("bus", "bus", False, None, None),
    ]
