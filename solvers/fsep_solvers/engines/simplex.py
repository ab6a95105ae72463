"""The dual of a small linear programme, by the simplex method on a dense tableau (Dantzig, 1947).

It runs in the caller's process, where OR-Tools must not be loaded: that clashes with highspy in a user's program.
The answer is in floats and only a proposal, which the checker judges in integers.
"""

import numpy as np

from ..problem import Array

TINY = 1e-10


def shadow_prices(gains: Array, matrix: Array, limits: Array) -> Array:
    """What one more of each limit is worth, where `gains @ x` is greatest with x >= 0 and `matrix @ x <= limits`.

    No limit may be negative, and the greatest value must be finite.
    """
    rows, columns = matrix.shape
    # Limits that are all a little different keep the method from going round in circles.
    unequal = limits + 1e-12 * np.arange(1, rows + 1)
    tableau = np.block([[matrix, np.eye(rows), unequal[:, None]], [-gains, np.zeros(rows + 1)]])
    for _ in range(20 * rows):
        entering = tableau[-1, :-1].argmin()
        blocking = np.flatnonzero(tableau[:-1, entering] > TINY)
        if tableau[-1, entering] > -TINY or not len(blocking):
            break
        leaving = blocking[(tableau[blocking, -1] / tableau[blocking, entering]).argmin()]
        pivot_row = tableau[leaving] / tableau[leaving, entering]
        tableau -= np.outer(tableau[:, entering], pivot_row)
        tableau[leaving] = pivot_row
    return np.maximum(tableau[-1, columns:-1], 0)
