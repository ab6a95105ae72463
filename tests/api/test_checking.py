import subprocess
import sys


def test_check_imports_no_engine_and_no_solver(made):
    code = (
        "import sys, fsep; assert all(fsep.check(p).valid for p in sys.argv[1:]);"
        "print([m for m in ('fsep_solvers', 'ortools', 'pysat', 'numba') if m in sys.modules])"
    )
    files = [made / f"{name}.json" for name in ("pairs", "tree", "graph", "level", "risk")]
    assert subprocess.check_output([sys.executable, "-c", code, *files], text=True).strip() == "[]"
