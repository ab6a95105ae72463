"""No proof refutes a formula that has a solution, by the Rust checker or the Python one."""

import gzip
import random
import sys

import dratify
import pytest
from pysat.solvers import Glucose4

from fsep.checker import Rejected
from fsep.checker.proofs import Replayer, unpack
from fsep.model.sizes import LIMITS

CONTRADICTION = [[1, 2], [1, -2], [-1, 2], [-1, -2]]


@pytest.fixture(params=["rust", "python"])
def path(request, monkeypatch):
    monkeypatch.setattr(dratify.proof, "_registered_native", None)
    if request.param == "python":
        monkeypatch.setitem(sys.modules, "cdclkit_native", None)
    else:
        pytest.importorskip("cdclkit_native")
    Replayer(1, [])
    assert (dratify.proof.native_implementation() is None) == (request.param == "python")


def complaint(variables, clauses, text, cube=()):
    try:
        Replayer(variables, clauses).refute(cube, text)
    except Rejected as error:
        return str(error)
    return ""


@pytest.mark.parametrize(
    ("text", "cube", "reason"),
    [
        ("1 0\n0\n", [], ""),
        ("-2 0\n0\n", [], ""),
        ("0\n", [-2], ""),
        ("0\n", [1], ""),
        ("0\n", [], "does not refute"),
        ("1 0\n", [], "does not refute"),
        ("d 1 2 0\n1 0\n0\n", [], "does not refute"),
        (" \n", [1], "empty"),
        ("1 0\n0 x\n", [], "damaged"),
        ("1 3 0\n1 0\n0\n", [], "another formula"),
        ("1 0\n0\n", [3], "no variable"),
        ("1 0\n0\n", [1, -3], "no variable"),
        ("1 0\n0\n", [0], "no variable"),
    ],
)
def test_small_proofs(path, text, cube, reason):
    found = complaint(2, CONTRADICTION, text, cube)
    assert reason in found and bool(found) == bool(reason)


def test_a_literal_whose_reason_is_deleted_cannot_be_negated(path):
    assert "does not refute" in complaint(2, [[1], [-1, 2]], "d -1 2 0\n-2 0\n0\n")


def test_unpacking(monkeypatch):
    monkeypatch.setitem(LIMITS, "bytes in one proof", 4)
    assert unpack(gzip.compress(b"1 0\n")) == "1 0\n"
    for proof, reason in [
        (gzip.compress(b"-1 0\n"), "more than the limit"),
        (gzip.compress(b"0\n")[:-3], "cut off"),
        (b"", "empty"),
        (b"1 0\n", "damaged"),
        (gzip.compress(b"\xff"), "damaged"),
    ]:
        with pytest.raises(Rejected, match=reason):
            unpack(proof)


def literal(rng, variables):
    return rng.choice([-1, 1]) * rng.randint(1, variables)


def near_miss(rng, variables):
    """A formula with a solution, and the steps that refute it once one more clause is added."""
    clauses = []
    with Glucose4(with_proof=True) as solver:
        while solver.solve():
            clauses.append([literal(rng, variables) for _ in range(rng.choice([1, 2, 2, 3, 3, 3, 3, 3]))])
            solver.add_clause(clauses[-1])
        return clauses[:-1], clauses[-1], [*solver.get_proof(), "0"]


def line(clause, prefix=""):
    return prefix + " ".join(map(str, [*clause, 0]))


def forgeries(rng, variables, clauses, missing, steps):
    def junk(most):
        return [literal(rng, most) for _ in range(rng.randint(1, 3))]

    yield steps
    yield [line(missing), *steps]
    yield [line(junk(variables + 2), rng.choice(["", "", "d "])) for _ in range(rng.randint(1, 6))] + ["0"]
    mutated = [step for step in steps if rng.random() < 0.9]
    mutated.insert(rng.randint(0, len(mutated)), line(junk(variables + 1)))
    yield [*mutated, "0"]
    # With every clause that holds its negation deleted, a literal is RAT for want of resolvents.
    for x in (literal(rng, variables), missing[0]):
        yield [*(line(clause, "d ") for clause in clauses if -x in clause), line([x]), *steps]
    unused = rng.choice([variables, variables + 1])
    reason = [unused, -rng.choice(clauses)[0]]
    yield [line(reason), line(reason, "d "), line([-unused]), "0"]


def test_no_forged_proof_refutes_a_satisfiable_formula(path):
    rng, fooled = random.Random(1), 0
    for _ in range(2000):
        variables = rng.randint(4, 9)  # The last is in no clause.
        clauses, missing, steps = near_miss(rng, variables - 1)
        assert not complaint(variables, [*clauses, missing], "\n".join(steps))
        replayer = Replayer(variables, clauses)
        for forged in forgeries(rng, variables, clauses, missing, steps):
            with pytest.raises(Rejected):
                replayer.refute([], "\n".join(forged))
            fooled += fooled < 20 and dratify.check_proof(replayer.formula, "\n".join(forged)).ok
    # These are forgeries that can work: dratify 0.1.10 takes some when RAT steps are allowed.
    assert fooled or dratify.__version__ != "0.1.10"
