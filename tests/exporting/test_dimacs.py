from pathlib import Path

import dratify
from pysat.formula import CNF
from pysat.solvers import Glucose4

from support import dump, pairs


def test_exported_files_are_standard(cli, made):
    for path in cli("export", made / "cubes.json", "--to", "out", "--format", "dimacs", "--json").json["files"]:
        if path.endswith(".cnf"):
            with Glucose4(bootstrap_with=CNF(from_file=path)) as solver:
                assert not solver.solve()
    cli("bound", dump("p.json", pairs(7)), "--to", "one")
    formula, proof = (Path("one", f"refutation.{end}").read_text() for end in ("cnf", "drat"))
    assert dratify.check_proof(dratify.parse_dimacs(formula), proof, engine="python").ok
