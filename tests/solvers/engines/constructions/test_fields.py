import numpy as np
import pytest

from fsep_solvers.engines.constructions.fields import field, prime_power


def test_prime_powers():
    assert [q for q in range(1, 28) if prime_power(q)] == [2, 3, 4, 5, 7, 8, 9, 11, 13, 16, 17, 19, 23, 25, 27]
    assert prime_power(81) == (3, 4)


@pytest.mark.parametrize("q", [2, 3, 4, 7, 8, 9, 25, 32])
def test_the_field_laws_hold(q):
    gf = field(q)
    a, b, c = np.indices((q, q, q))
    assert (gf.times(a, gf.add(b, c)) == gf.add(gf.times(a, b), gf.times(a, c))).all()
    assert (gf.times(a, gf.power(a, -1)) == (a != 0)).all() and (gf.times(a, 1) == a).all()
    assert all(sorted(gf.add(np.arange(q), x)) == list(range(q)) for x in range(q))
