import json

import pytest

import fsep
from claims import problem_of
from fsep.files.matrices.pools import read_pools
from support import shared

PEOPLE = ["ann", "bo li", "=cy"]
POOLS = [(0, 1), (1, 2), (0,)]
FORMS = {
    "a row for each pair": "pool,sample\n1,ann\n1,bo li\n3,ann\n2,bo li\n2,'=cy\n",
    "the pair the other way round": "Run 7\nSample ID;Pool No\nann;Pool 1\nbo li;pool 1\nbo li;2\n=cy;2\nann;3\n",
    "pools in a cell": "sample,pools\nann,1; 3\nbo li,1; 2\n=cy,2\n",
    "pools parted by blanks": "id\tpools\nann\t1 3\nbo li\t1 2\n=cy\t2\n",
    "samples in a cell": 'pool,samples\n1,"ann, bo li"\n2,"bo li, =cy"\n3,ann\n',
    "samples past the header": "pool,samples\n1,ann,bo li\n2,bo li,=cy\n3,ann\n",
    "by pool": "3,ann\n1,ann,bo li\n2,bo li,=cy\n",
    "by pool, with a colon": "Pool 1: ann, bo li\nPool 2: bo li, =cy\nPool 3: ann\n",
    "by named pool": "red,ann,bo li\nblue,bo li,=cy\ngreen,ann,\n",
    "by sample": "=cy\t2\nann\t1\t3\t\nbo li\t1\t2\n",
    "by numbered sample": "s_3\t2\ns_1\t1\t3\ns_2\t1\t2\n",
    "from 0": "Sample 0,0,2\nSample 1,0,1\nSample 2,1\n",
    "JSON": json.dumps([["ann", "bo li"], ["bo li", "=cy"], ["ann"]]),
}


@pytest.fixture
def read(tmp_path):
    def pools(text, people=PEOPLE, rows=None):
        (tmp_path / "pools.txt").write_text(text)
        notes = []
        found, _ = read_pools(tmp_path / "pools.txt", problem_of({"sets": [[i] for i in people]}), rows, None, notes)
        return found, " ".join(notes)

    return pools


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_pools(read, form):
    assert read(FORMS[form])[0] == POOLS


def test_pools_that_get_other_numbers_and_samples_taken_by_their_order_are_noted(read):
    assert "'0' is pool 1, '1' is pool 2, '2' is pool 3" in read(FORMS["from 0"])[1]
    assert "'red' is pool 1" in read(FORMS["by named pool"])[1]
    assert "'7' is pool 2." in read("pool,sample\n1,ann\n7,=cy\n")[1]
    assert "s_1, s_2, s_3 are taken to be ann, bo li, =cy" in read(FORMS["by numbered sample"])[1]
    assert read(FORMS["by pool"])[1] == "Read as lists: 3 pools, which hold 3 of the 3 people."


@pytest.mark.parametrize("name", ["pools.csv", "people.csv", "worklist.csv", "matrix.csv", "poolpy.csv", "design.xlsx"])
def test_the_exports_read_back(name, tmp_path):
    data = {"sets": [[f"={i}"] for i in range(70)]}
    design = fsep.design(data, cover_free=True)
    fsep.export(design, tmp_path)
    assert fsep.design(data, matrix=tmp_path / name).pools == design.pools


def test_numbers_for_both_people_and_pools_are_not_guessed_at(read):
    text = "1,1,2\n2,1,3\n3,3\n"
    with pytest.raises(fsep.InputError, match="header pool,samples"):
        read(text, [1, 2, 3])
    assert read(f"pool,samples\n{text}", [1, 2, 3])[0] == read(text, [1, 2, 3], "pools")[0] == [(0, 1), (0, 2), (2,)]
    assert read(f"sample,pools\n{text}", [1, 2, 3])[0] == read(text, [1, 2, 3], "people")[0] == [(0, 1), (0,), (1, 2)]


def test_rows_of_samples_alone_need_to_be_called_pools(read):
    text = "ann,bo li\nbo li,=cy\nann\n"
    with pytest.raises(fsep.InputError, match="all name people"):
        read(text)
    assert read(text, rows="pools")[0] == POOLS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("pool,sample\n1,ann\n1,anne\n", "row 3: 'anne' is an unknown label"),
        ("1,ann,bo li\n2,bo li,cy\n", "row 2: 'cy' is an unknown label"),
        ("ann,1,2\nbob,2,3\n=cy,1,3\n", "row 2: 'bob' is an unknown label"),
        ("pool,sample\n1,ann\n,bo li\n", "row 3 names no pool"),
        ("pool,sample\n1,ann\n1,ann\n", "row 3: 'ann' is in the pool '1' twice"),
        ("pool,sample\n1 2,ann,=cy\n", "row 2 names several pools and several samples"),
        ("pool,sample\n", "no pool holds anyone"),
        ("s_1,1,2\ns_2,2,3\n", "numbers 2 samples from 1 to 2, but the instance has 3"),
        ("1,0,0\n0,2,0\n", "row 2, column 2: '2' is neither 0 nor 1"),
        ("1,0\n1,2\n0,1\n", "neither 0 nor 1"),
    ],
)
def test_bad_lists(read, text, message):
    with pytest.raises(fsep.InputError, match=f"pools.txt: .*{message}"):
        read(text)


@pytest.mark.parametrize(("name", "tests"), [("pools_long.csv", 2), ("pools_by_sample.txt", 3)])
def test_other_tools_lists(name, tests):
    found = fsep.verify(shared("cases/files/three.csv"), shared(f"cases/files/{name}"), time_limit=0)
    assert found.separates and found.tests == tests


@pytest.mark.parametrize("cell", ["n/a", "NaN", "#REF!", "-"])
def test_a_missing_value_is_not_taken_for_a_pool(tmp_path, cell):
    (tmp_path / "pools.csv").write_text(f"pool,sample\n1,a\n{cell},b\n2,b\n")
    with pytest.raises(fsep.InputError, match=r"row 3: .* is not a pool's number"):
        fsep.verify({"sets": [["a"], ["b"]]}, tmp_path / "pools.csv")


def test_a_header_under_a_long_preamble(tmp_path):
    (tmp_path / "p.csv").write_text("A remark\n" * 40 + "pool,sample\n1,a\n2,b\n")
    assert fsep.verify({"sets": [[], ["a"], ["b"]]}, tmp_path / "p.csv", time_limit=0).tests == 2
