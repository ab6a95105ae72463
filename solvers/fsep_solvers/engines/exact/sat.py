"""The PySAT back end: CaDiCaL (Biere and others, CAV 2024), which takes the formula's clauses as they are."""

from pysat.solvers import Cadical195

from .formula import Formula, Result

CONFLICTS = 10_000  # In a nominal second.


class Backend(Formula):
    solver: Cadical195 | None = None

    def solve(self, hint: list[int], seconds: float, seed: int, threads: int) -> Result:
        if self.solver is None:
            self.solver = Cadical195()
            self.solver.configure({"seed": seed % (1 << 30)})
        solver = self.solver
        solver.append_formula(self.clauses)
        self.clauses.clear()
        solver.set_phases(hint)
        before = solver.accum_stats()["conflicts"]
        solver.conf_budget(int(seconds * CONFLICTS) + 1)
        verdict = solver.solve_limited()
        spent = (solver.accum_stats()["conflicts"] - before) / CONFLICTS
        return set(solver.get_model()) if verdict else verdict, spent
