"""Sums and products over groups of rows, for many batches at once."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..decoding.sampler import Array


class Segments:
    """Entry e belongs to segment `owners[e]`, and stands for the row `rows[e]`, or else for row e.

    >>> Segments(np.array([1, 0, 1]), 3).reduce(np.add, np.array([5, 7, 11]))
    array([ 7, 16,  0])
    """

    def __init__(self, owners: Array, count: int, rows: Array | None = None) -> None:
        self.count = count
        self.sizes = np.bincount(owners, minlength=count)
        order = np.argsort(owners, kind="stable")
        in_order = order if rows is None else rows[order]
        starts = np.cumsum(self.sizes) - self.sizes
        # Segments of one size make a rectangle, which numpy reduces several times faster than `reduceat` does.
        self.rectangles = []
        for size in np.flatnonzero(np.bincount(self.sizes)):
            alike = np.flatnonzero(self.sizes == size)
            self.rectangles.append((alike, in_order[starts[alike] + np.arange(size)[:, None]]))

    def reduce(self, operation: np.ufunc, values: Array) -> Array:
        result = np.empty((self.count, *values.shape[1:]), values.dtype)
        for segments, rows in self.rectangles:
            result[segments] = operation.reduce(values.take(rows, axis=0), axis=0)
        return result


def flattened(groups: Sequence[Sequence[int]]) -> tuple[Array, Array]:
    """Every membership, as its group and its member."""
    owners = np.repeat(np.arange(len(groups)), [len(group) for group in groups] or 0)
    return owners, np.array([i for group in groups for i in group], np.int64)


def numbered(keys: Array) -> Array:
    """Equal keys get one number, and the numbers run from 0 with no gaps."""
    return np.unique(keys, return_inverse=True)[1].reshape(keys.shape)
