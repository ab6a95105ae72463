import pytest

import fsep
from advice import edges, groups, said
from spreadsheets import Page, xlsx

HOMES = "id;site;home\na;N;h\nb;N;h\nc;N;g\n"


@pytest.mark.parametrize("length", [1, 26, 40, 700])
@pytest.mark.parametrize("line", ["Note {}", "# note; {}", "% a b {}", "Setting {};on"])
def test_a_preamble_of_any_length(load, line, length):
    text = "".join(line.format(k) + "\n" for k in range(length)) + HOMES
    assert groups(load(text)) == {"a b c", "a b"}
    if length == 40:
        assert groups(load(xlsx(Page([row.split(";") for row in text.splitlines()])))) == {"a b c", "a b"}


def test_comments_as_wide_as_the_rows_are_not_contacts(load):
    instance = load("% note 1\n" * 30 + "1 2 0.5\n# note 2\n2 3 0.5\n", unit="probability")
    assert instance.people == ["1", "2", "3"] and "Skipped 1 comment: row 32" in said(instance)


@pytest.mark.parametrize("reading", [{}, {"id": "key", "groups": "room"}])
def test_a_value_that_could_name_a_column_is_not_a_header(load, reading):
    instance = load("key,role,room\nu1,student,r1\nu2,teacher,r1\nu3,aide,r2\n", **reading)
    assert instance.people == ["u1", "u2", "u3"] and groups(instance) == {"u1 u2"}


@pytest.mark.parametrize("place", range(5))
@pytest.mark.parametrize("header", ["", "id\n"])
@pytest.mark.parametrize("mark", "\t,")
def test_a_separator_in_a_list_of_ids_drops_nobody(load, place, header, mark):
    ids = ["ann", "bo", "cy", "di", "ed"]
    ids[place] += f"{mark}lee"
    with pytest.raises(fsep.InputError, match=f"row {place + 1 + bool(header)} has .* tab or comma"):
        load(header + "\n".join(ids))


@pytest.mark.parametrize(
    ("text", "people"),
    [
        ("name1,name2\nu1,u2\nu2,u3\n", "u1 u2 u3"),
        ("who,whom\nu1,u2\nu2,u3\n", "u1 u2 u3"),
        ("pupil1,pupil2\nann,bo\n", "ann bo"),
        ("u1,u2\nu3,u4\n", "u1 u2 u3 u4"),
        ("a,b\nb,c\n", "a b c"),
        ("ann,bo\ncy,di\n", "ann bo cy di"),
    ],
)
def test_a_header_is_not_people_and_people_are_not_a_header(load, text, people):
    assert load(text, columns="i,j", edge_probability=0.1).people == people.split()


def test_a_first_contact_with_a_date_is_kept(load):
    text = "2024-05-01 10:00:00,ann,bo\n2024-05-01 10:00:20,cy,di\n"
    assert set(edges(load(text, columns="t,i,j", rate=1))) == {"ann bo", "cy di"}


def test_the_kind_of_a_table_with_ids(load):
    assert load("Source,Target,Type,Id,Weight\na,b,Undirected,0,0.5\n", unit="probability").people == ["a", "b"]
    assert load("Source,Target,Id,p\na,b,0,0.5\n").people == ["a", "b"]
    assert load("id,phone1,phone2,mail1,mail2\na,1,2,x,y\nb,3,4,v,w\n").people == ["a", "b"]


@pytest.mark.parametrize("remarked", [[1], [1, 3], [38, 39, 40], [40]])
@pytest.mark.parametrize("header", [["id"], ["id", "home"]])
def test_remarks_beside_some_rows_do_not_make_the_others_a_preamble(load, header, remarked):
    rows = [[f"p{k}", "h"][: len(header)] + [f"late {k}", "x", "y"] * (k in remarked) for k in range(41)]
    padded = "\n".join(",".join(row + [""] * (5 - len(row))) for row in [header, *rows])
    for content in (xlsx(Page([header, *rows])), padded):
        assert len((instance := load(content)).people) == 41 and len(instance.formations) == len(header)


def test_what_stands_under_a_table_is_not_people(load):
    assert load("id,home\na,h\nb,h\nCount: 2\nGenerated on 2024-01-01\n").people == ["a", "b"]
    with pytest.raises(fsep.InputError, match="row 5 is the header of another table"):
        load("id,home\na,h\nb,h\n\nid,class\nc,k\n")


def test_a_misspelt_flag_does_not_make_a_person_the_header(load):
    with pytest.raises(fsep.InputError, match="no column 'home'"):
        load("id,place\nann,home\nbo,work\n", groups="home")


def test_columns_that_repeat_the_header_make_no_person_of_it(load):
    assert load("id,home\na,h\nb,h\n", columns="id,home").people == ["a", "b"]


def test_names_parted_by_blanks_are_contacts_once_a_flag_says_so(load):
    assert load("ann bo\nbo cy\n", edge_probability=0.1).people == ["ann", "bo", "cy"]
    assert load("0 1\n0 2\n1 0\n", edge_probability=0.1).people == ["0", "1", "2"]
