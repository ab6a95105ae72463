import gzip

import openpyxl
import pytest

import fsep
from support import ROSTER, clusters

EDGES = "source,target,p\n007,NA,0.25\nNA,Zoé,0.5\n"


SAVED_AS = {
    "plain": lambda text: text,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "cp1252": lambda text: text.encode("cp1252"),
    "semicolons": lambda text: text.replace(",", ";").replace("0.", "0,"),
    "declared": lambda text: "sep=|\n" + text.replace(",", "|"),
    "title": lambda text: "Autumn screening\n\n" + text,
    "padded title": lambda text: "Autumn screening,,\n,,\n" + text,
    "blank rows": lambda text: text.replace("\n", "\r\n,,\r\n\r\n"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "spaces": lambda text: text.replace(",", " , ").replace("\n", "\xa0\n"),
    "header case": lambda text: text.split("\n")[0].upper() + text[text.index("\n") :],
    "empty columns": lambda text: "".join(f",{line},\n" for line in text.splitlines()),
    "two header rows": lambda text: "Autumn,Screening,Round\n" + text,
    "total": lambda text: text + "Total,,5\n",
    "decomposed accents": lambda text: text.replace("é", "e\u0301", 1).replace("ü", "u\u0308", 1),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_tables_read_the_same_however_saved(load, form):
    roster = load(SAVED_AS[form](ROSTER))
    assert roster.people == ["007", "NA", "1E5", "Zoé", "7"] and roster.is_tree
    assert clusters(roster)[:2] == [[["007", "NA", "1E5"], ["Zoé", "7"]], [["007", "NA"], ["1E5"], ["Zoé", "7"]]]
    assert load(SAVED_AS[form](EDGES)).to_dict()["edges"] == [["007", "NA", 0.25], ["NA", "Zoé", 0.5]]
    assert (form == "cp1252") == any("Windows-1252" in note for note in roster.notes)


def test_xlsx(load, tmp_path):
    book = openpyxl.Workbook()
    for row in [["Autumn"], [], ["id", "home"], [7, 1], ["NA", 1.0], [12, None]]:
        book.active.append(row)
    book.active["A4"].number_format = "000"
    book.save(tmp_path / "r.xlsx")
    assert clusters(fsep.load_instance(tmp_path / "r.xlsx"))[0] == [["007", "NA"], ["12"]]
    with pytest.raises(fsep.InputError, match="damaged"):
        load((tmp_path / "r.xlsx").read_bytes()[:-200] + b"xl/workbook", "cut.xlsx")


def test_a_workbooks_only_table_is_found_and_several_are_never_guessed_between(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "r.xlsx"
    book.active["A1"], book.active["A2"] = "Read me", "Exported in May"

    def add(title, *people):
        sheet = book.create_sheet(title)
        for row in [["id", "home"], *([person, title] for person in people)]:
            sheet.append(row)
        book.save(path)

    add("North", "a", "b")
    assert fsep.load_instance(path).people == ["a", "b"]
    add("South", "c", "d")
    with pytest.raises(fsep.InputError, match="'North', 'South'; choose one with --sheet"):
        fsep.load_instance(path)
    assert fsep.load_instance(path, sheet="south").people == ["c", "d"]
