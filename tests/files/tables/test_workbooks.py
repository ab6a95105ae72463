import io
import random
import struct
import zipfile

import pytest
import xlwt

import fsep
from fsep.files.tables.workbooks import Workbook
from spreadsheets import Page, Shown, ods, ods_of, xls, xlsx
from support import clusters

every_format = pytest.mark.parametrize("write", [xlsx, xls, ods])
HOMES = [["id", "home"], ["a", "H1"], ["b", "H1"], ["c", "H2"]]


@every_format
def test_sheets_are_listed_and_read_raw(write):
    book = Workbook(write(Page([["x"]], "Setup"), Page([["Run", None, 1.5], [], [None, 2.0]], "Results")))
    assert book.names == ["Setup", "Results"]
    assert book.sheet("Results").lines == [(1, ["Run", "", "1.5"]), (3, ["", "2"])]


@every_format
def test_a_workbook_is_known_by_its_content_even_in_a_zip(load, write):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("roster", write(Page(HOMES)))
    for content in (write(Page(HOMES)), packed.getvalue()):
        assert clusters(load(content, "r.csv"))[0] == [["a", "b"], ["c"]]


@every_format
def test_a_merged_cell_belongs_to_each_of_its_rows(load, write):
    rows = [["id", "home"], ["a", "H1"], ["b", None], ["c", None], ["d", "H2"], ["e", None]]
    instance = load(write(Page(rows, merged=[(1, 3, 1), (4, 5, 1)])))
    assert clusters(instance)[0] == [["a", "b", "c"], ["d", "e"]]
    assert "A merged cell counts for each of its rows: B2:B4, B5:B6." in instance.notes


@every_format
def test_what_is_hidden_is_noted(load, write):
    instance = load(write(Page(HOMES, hidden_rows=[2], hidden_columns=[1, 4]), Page(HOMES, "Old", hidden=True)))
    assert instance.people == ["a", "b", "c"]
    assert instance.notes[:3] == [
        "Read only the sheet 'Sheet1', not 'Old'.",
        "Read 1 hidden row too: 3.",
        "Read 1 hidden column too: B.",
    ]


@every_format
def test_labels_are_read_as_shown_and_quantities_in_full(write):
    labels = [
        Shown(7, '"S-"0000', "S-0007"),
        Shown(12345, r"\S\-000", "S-12345"),
        Shown(7, "000", "007"),
        Shown(1234, "000-000", "001-234"),
        Shown(10, '"Pool "General', "Pool 10"),
    ]
    quantities = [Shown(37.996, "0.00", "38.00"), Shown(1200, "#,##0", "1,200"), Shown(5, '0" min"', "5 min")]
    (_, row), *_ = Workbook(write(Page([labels + quantities]))).sheet("Sheet1").lines
    assert row == [label.text for label in labels] + ["37.996", "1200", "5"]


@every_format
def test_a_number_that_has_lost_digits_is_noted(load, write):
    notes = load(write(Page([["id"], ["a"], [1.234567890123457e18]]))).notes
    assert any("15 digits" in note and "A3" in note for note in notes)


@every_format
def test_damage_gives_a_message(load, write):
    whole = write(Page(HOMES))
    with pytest.raises(fsep.InputError, match="damaged or cut off"):
        load(whole[: len(whole) // 3])
    rng = random.Random(1)
    for _ in range(30):
        damaged = bytearray(whole)
        damaged[rng.randrange(len(whole))] = rng.randrange(256)
        try:
            assert load(bytes(damaged)).people
        except fsep.InputError as error:
            assert "input.csv: " in str(error)


def ods_row(text="<text:p>x</text:p>", rows=1, columns=1):
    return ods_of(
        f'<table:table table:name="S"><table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}">{text}</table:table-cell>'
        "</table:table-row></table:table>"
    )


def test_ods_repeats_and_spaces_unfold_and_comments_stay_out():
    text = '<office:annotation><text:p>no</text:p></office:annotation> <text:p>a<text:s text:c="2"/>b</text:p>'
    assert Workbook(ods_row(text, 2, 2)).sheet("S").lines == [(1, ["a  b"] * 2), (2, ["a  b"] * 2)]


@pytest.mark.parametrize(
    "sizes",
    [
        {"rows": 10**12},
        {"columns": 10**12},
        {"rows": 10**4, "columns": 10**4},
        {"text": f'<text:p>a<text:s text:c="{10**12}"/></text:p>'},
        {"text": f"<text:p>{'a' * 10**4}</text:p>", "rows": 10**5},
    ],
    ids=["rows", "columns", "both", "spaces", "long text"],
)
def test_ods_repeats_are_counted_before_they_unfold(load, sizes):
    with pytest.raises(fsep.InputError, match="limit of"):
        load(ods_row(**sizes))


@pytest.mark.parametrize("write", [xlsx, ods])
def test_a_workbook_that_unpacks_too_far_is_refused(load, write, monkeypatch):
    monkeypatch.setitem(fsep.model.sizes.LIMITS, "bytes once unpacked", 50_000)
    with pytest.raises(fsep.InputError, match="bytes once unpacked"):
        load(write(Page([[k] for k in range(2000)])))


@every_format
def test_cells_are_limited(load, write, monkeypatch):
    monkeypatch.setitem(fsep.model.sizes.LIMITS, "cells in a table", 1000)
    with pytest.raises(fsep.InputError, match="cells in a table"):
        load(write(Page([[None] * 200 + [k] for k in range(9)])))


def small_xls(circle):
    """A workbook of under 4,096 bytes lies in 64-byte sectors, which xlwt never writes."""
    book = xlwt.Workbook()
    book.add_sheet("S").write(0, 0, "p1")
    stream = book.get_biff_data()

    def chain(*links):
        return struct.pack("<128i", *links, *[-1] * (128 - len(links)))

    def entry(name, kind, child, start, size):
        name = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3i36xiI4x", name, len(name), kind, 1, -1, -1, child, start, size)

    header = struct.pack(
        "<8s16x5H10x8i", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", 62, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, 2, 1, -2, 0
    )
    return b"".join(
        [
            header + chain(0)[:436],
            chain(-3, -2, -2, *range(4, 11), -2),
            (entry("Root Entry", 5, 1, 3, 4096) + entry("Workbook", 2, -1, 0, len(stream))).ljust(512, b"\0"),
            chain(*range(1, 64), 0 if circle else -2),
            stream.ljust(4096, b"\0"),
        ]
    )


def test_an_xls_whose_sectors_form_a_circle_ends(load):
    assert load(small_xls(circle=False)).people == ["p1"]
    with pytest.raises(fsep.InputError, match="circle"):
        load(small_xls(circle=True))
