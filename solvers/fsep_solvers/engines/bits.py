"""What the compiled kernels share."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit, types
from numba.core import event
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from ..problem import Array

kernel: Any = njit(cache=True, error_model="numpy")
lowest: Any = trailing_zeros


@intrinsic
def _popcount(context: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, signature, args: builder.ctpop(args[0])


popcount: Any = _popcount


def generator(seed: int) -> Array:
    """The state that `draw` advances."""
    return np.random.default_rng(seed).integers(1, 1 << 63, 1, dtype=np.uint64)


@kernel
def draw(state: Array) -> int:
    """63 random bits, by xorshift64*."""
    x = state[0]
    x ^= x >> np.uint64(12)
    x ^= x << np.uint64(25)
    x ^= x >> np.uint64(27)
    state[0] = x
    x *= np.uint64(0x2545F4914F6CDD1D)
    word: Any = np.int64((x ^ x >> np.uint64(32)) >> np.uint64(1))
    return word


@kernel
def below(state: Array, bound: int) -> int:
    return (draw(state) >> 32) * bound >> 31


@kernel
def uniform(state: Array) -> float:
    return ((draw(state) >> 11) + 0.5) / (1 << 52)


class _Cold(Exception):
    pass


class _Tripwire(event.Listener):
    def on_start(self, _: Any) -> None:
        raise _Cold

    def on_end(self, _: Any) -> None:
        pass


def runs_from_cache(work: Callable[[], object]) -> bool:
    """Do the work, unless it would have to compile something."""
    try:
        with event.install_listener("numba:compile", _Tripwire()):
            work()
    except _Cold:
        return False
    return True
