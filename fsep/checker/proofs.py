"""Replay a clausal proof, accepting only steps that follow by unit propagation.

Such a step is implied by the formula, and so is every clause and unit that the checker ever held. So
it is sound whatever the proof has deleted. A RAT step is not: it is judged by the clauses that are
left, and dratify keeps a literal true after its reason is gone, which lets four lines refute anything.
"""

from __future__ import annotations

import contextlib
import zlib
from collections.abc import Iterable, Sequence

from ..model.sizes import limit
from . import Rejected, require


def unpack(proof: bytes) -> str:
    most = limit("bytes in one proof")
    stream = zlib.decompressobj(wbits=31)
    try:
        text = stream.decompress(proof, most + 1)
        require(len(text) <= most, f"a proof unpacks to more than the limit of {most:,} bytes")
        require(stream.eof, "a proof is empty or cut off")
        return text.decode("ascii")
    except (zlib.error, UnicodeDecodeError):
        raise Rejected("a proof is damaged: it is not gzipped DRAT text") from None


class Replayer:
    """A formula, loaded once for the proofs of all its cubes."""

    def __init__(self, variables: int, clauses: Iterable[Sequence[int]]) -> None:
        import dratify

        # Without the Rust checker, dratify's own gives the same verdicts more slowly.
        with contextlib.suppress(ImportError):
            import cdclkit_native

            dratify.register_native(cdclkit_native)
        self.formula = dratify.CNF(variables)
        for clause in clauses:
            self.formula.add_dimacs(clause)

    def refute(self, cube: Sequence[int], text: str) -> None:
        """Raise `Rejected` unless the proof refutes the formula with the cube's literals true."""
        import dratify

        variables = self.formula.nvars
        require(all(0 < abs(x) <= variables for x in cube), "a cube names no variable")
        try:
            steps = dratify.parse_proof(text)
        except ValueError as error:
            raise Rejected(f"a proof is damaged or cut off: {error}") from None
        require(steps, "a proof is empty")
        last = dratify.from_dimacs(-variables)
        own = all(max(literals) <= last for _, literals in steps if literals)
        require(own, "a proof belongs to another formula: it names a variable that this one lacks")
        formula = dratify.CNF(variables)
        formula.clauses = self.formula.clauses + [(dratify.from_dimacs(x),) for x in cube]
        result = dratify.check_proof(formula, steps, check_rat=False)
        require(result.ok, f"a proof does not refute this instance: {result.reason}")
