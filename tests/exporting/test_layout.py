import openpyxl
import pytest

from support import dump, read_csv


@pytest.mark.parametrize("wells", [96, 384])
def test_every_file_shows_the_same_pools(cli, wells):
    data = {"sets": [[], *([f"p{i}"] for i in range(120))]}
    pools = cli("design", dump("i.json", data), "-o", "d.json", "--json").json["pools"]
    cli("export", "d.json", "--to", "out", "--plate", wells, "--volume", 12.5)
    expected = {(person, t) for t, pool in enumerate(pools, 1) for person in pool}
    table = {
        name: read_csv(f"out/{name}.csv")
        for name in ("pools", "people", "matrix", "poolpy", "poolpy_key", "worklist", "plates")
    }
    assert {(row[3], int(row[0])) for row in table["pools"][1:]} == expected
    assert {(row[0], int(t)) for row in table["people"][1:] for t in row[5].split(";")} == expected
    assert table["poolpy"][0][:3] == ["", "Pool 0", "Pool 1"] and table["poolpy"][1][0] == "Sample 0"
    for name, key in (("matrix", {}), ("poolpy", dict(table["poolpy_key"]))):
        header, *rows = table[name]
        ones = ((row[0], pool) for row in rows for pool, bit in zip(header[1:], row[1:]) if bit == "1")
        assert {(key.get(person, person), int(key.get(pool, pool)[5:])) for person, pool in ones} == expected
    held, plate = {}, None
    for row in filter(None, table["plates"]):
        plate = row[0] if len(row[0]) > 1 else plate
        held |= {(plate, f"{row[0]}{c}"): cell for c, cell in enumerate(row[1:], 1)}
    moves = table["worklist"][1:]
    assert {(held[m[0], m[1]], int(held[m[2], m[3]][5:])) for m in moves} == expected
    assert {m[4] for m in moves} == {"12.5"} and len({m[0] for m in moves}) == (2 if wells == 96 else 1)
    assert {(row[3], row[0]) for row in list(openpyxl.load_workbook("out/design.xlsx")["Pools"].values)[1:]} == expected
    for name in ("matrix", "poolpy"):
        assert cli("verify", "i.json", f"out/{name}.csv", "--time-limit", 0, "--json").json["separates"]
