from pathlib import Path

import openpyxl

from support import dump, read_csv

AWKWARD = ["=SUM(A1)", "</script>", "+1", "@x", "007", 'Zoé, "Z"']


def test_labels_stay_text(cli):
    cli("design", dump("i.json", {"sets": [[], *([label] for label in AWKWARD)]}), "-o", "d.json")
    cli("export", "d.json", "--to", "out")
    cells = {cell for path in Path("out").glob("*.csv") for row in read_csv(path) for cell in row}
    assert {"'=SUM(A1)", "'+1", "'@x", "007", AWKWARD[-1]} <= cells and not any(
        c.startswith(("=", "+", "@")) for c in cells
    )
    cells = [cell for sheet in openpyxl.load_workbook("out/design.xlsx") for row in sheet for cell in row]
    assert set(AWKWARD) <= {cell.value for cell in cells} and all(cell.data_type != "f" for cell in cells)
    assert Path("out/report.html").read_text("utf-8").count("</script>") == 2
    cli("verify", "i.json", "out/matrix.csv")
