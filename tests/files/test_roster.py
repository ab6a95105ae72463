import pytest
from pytest import approx

import fsep
from support import ROSTER, clusters


def test_one_name_in_two_schools_is_never_merged_silently(load):
    text = "id,school,class\n1,N,A\n2,N,A\n3,N,B\n4,S,A\n5,S,B\n"
    with pytest.raises(fsep.InputError, match=r"rows 2 and 5: class 'A'.*--nested.*--crossing"):
        load(text)
    for nested in (load(text, nested=True), load(text, groups="school,school/class")):
        assert nested.is_tree and clusters(nested)[1] == [["1", "2"], ["3"], ["4"], ["5"]]
    crossing = load(text, crossing=True)
    assert not crossing.is_tree and clusters(crossing)[1] == [["1", "2", "4"], ["3", "5"]]


def test_roster_flags(load):
    assert [f.p for f in load(ROSTER, groups="site=0.1,home=0.6").formations] == approx([0.1, 0.6, 0.3])
    assert len(load(ROSTER, groups="home", no_alone=True).formations) == 1
    assert load("home,member\na,1\na,2\nb,1\n", id="home+member", groups="home").people == ["a-1", "a-2", "b-1"]
    assert clusters(load("name\nAnn Lee\nBo Wu\nCy Ray\n")) == [[["Ann Lee"], ["Bo Wu"], ["Cy Ray"]]]
