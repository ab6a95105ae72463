"""Designs for the bench, and readers of the robots' files that share nothing with fsep."""

import ast
import csv
import json
import os
import subprocess
from collections import Counter
from pathlib import Path

import pytest

import fsep
from support import ROOT

HOSTILE = [
    "=SUM(A1)", "a;b", 'Zoé, "Z"', "007", "'''\"\"\"", "{x} %s", "back\\", "'); raise SystemExit #", "名\u2028W;",
    "x" * 300,
]  # fmt: skip
FILES = {
    "echo": "echo.csv",
    "tecan": "tecan.gwl",
    "opentrons": "opentrons_flex.py",
    "opentrons-ot2": "opentrons_ot2.py",
}


def adopted(people, pools, places=None):
    """These very pools. `places` gives each plate's people, by well."""
    data = {"people": people, "sets": [[], [pools[0][0]]]} | ({"people_at": places} if places else {})
    matrix = [[int(person in pool) for person in people] for pool in pools]
    return fsep.design(data, matrix=matrix, rows="pools", time_limit=0)


def binary(people, places=None):
    bits = range(len(people).bit_length())
    return adopted(people, [[person for k, person in enumerate(people, 1) if k >> bit & 1] for bit in bits], places)


def on_maps(path):
    """What each well holds by a file of plate maps, and each plate's size."""
    held, sizes = {}, {}
    with open(path, encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.reader(stream))
    for before, row in zip([[], *rows], rows):
        if row and not before:
            plate = row[0].removeprefix("'")
            assert plate not in sizes
            sizes[plate] = {13: 96, 25: 384}[len(row)]
        elif row:
            held |= {(plate, f"{row[0]}{column}"): cell for column, cell in enumerate(row[1:], 1) if cell}
    return {place: cell[1:] if cell.startswith("'=") else cell for place, cell in held.items()}, sizes


def own_names(path):
    """The plates' names in the sheets, by their names in a robot's file."""
    key = Path(path).with_name(f"{Path(path).stem}_plates.csv")
    rows = csv.reader(key.read_text("utf-8-sig").split("\n")[1:-1]) if key.exists() else []
    return {new: old.removeprefix("'") for old, new in rows}


def constants(path):
    assignments = (node for node in ast.parse(Path(path).read_text("ascii")).body if isinstance(node, ast.Assign))
    return {node.targets[0].id: ast.literal_eval(node.value) for node in assignments}


def moves_in(path, sizes):
    """Each transfer's plates, wells and microlitres."""
    path = Path(path)
    if path.suffix == ".py":
        found = constants(path)
        return [[*move[:4], found["VOLUME"]] for move in found["TRANSFERS"]]
    lines = path.read_bytes().decode().split("\r\n")[:-1]
    if path.suffix == ".csv":
        cells = (line.split(",") for line in lines[1:])  # As a reader that knows no quotes would.
        return [[row[0], *row[2:5], int(row[5]) / 1000] for row in cells]

    def place(record):
        assert len(record) == 11 and len(record[1]) <= 32
        height = {96: 8, 384: 16}[sizes[names.get(record[1], record[1])]]
        column, row = divmod(int(record[4]) - 1, height)
        return [record[1], f"{chr(65 + row)}{column + 1}"]

    names = own_names(path)
    records = [line.split(";") for line in lines if not (line.startswith("C;") and line.count(";") == 1)]
    assert [record[0] for record in records] == ["A", "D", "W"] * (len(records) // 3)
    return [[*place(start), *place(end), float(start[6])] for start, end in zip(records[::3], records[1::3])]


def delivered(path, moves, held):
    """How often each sample reaches each pool, with how much."""
    names = own_names(path)
    return Counter(
        (held[names.get(source, source), start], held[target, end], volume)
        for source, start, target, end, volume in moves
    )


def pooled(design, volume):
    return Counter((str(person), f"Pool {t}", volume) for t, pool in enumerate(design.pools, 1) for person in pool)


def robots_python():
    named = os.environ.get("FSEP_ROBOTS_PYTHON")
    usual = ROOT / ".venv" / "robots" / "bin" / "python"
    if not named and not usual.exists():
        pytest.skip("kithairon, robotools and opentrons have no environment: run tools/robots.sh")
    return named or usual


def replay(paths, home):
    command = [robots_python(), "-I", ROOT / "tools" / "replay.py", *paths]
    run = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"OT_API_CONFIG_DIR": str(home)})
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)
