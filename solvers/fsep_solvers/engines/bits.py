"""What the compiled kernels share."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import njit, types
from numba.core import event
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic, register_jitable

from ..problem import Array, Incidence

kernel: Any = njit(cache=True, error_model="numpy")
# A step is inlined into the kernels that call it. It cannot allocate, and so counts no references:
# counting them on every array of a named state would cost more than the step itself.
step: Any = register_jitable(error_model="numpy", forceinline=True, _nrt=False)
view: Any = njit(inline="always")  # For a step that returns a slice, which only its caller may hold.
lowest: Any = trailing_zeros


@intrinsic
def _popcount(context: Any, word: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, signature, args: builder.ctpop(args[0])


popcount: Any = _popcount


def generator(seed: int) -> Array:
    """The state that `draw` advances."""
    return np.random.default_rng(seed).integers(1, 1 << 63, 1, dtype=np.uint64)


@step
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


@step
def below(state: Array, bound: int) -> int:
    return (draw(state) >> 32) * bound >> 31


@step
def uniform(state: Array) -> float:
    return ((draw(state) >> 11) + 0.5) / (1 << 52)


@view
def members_of(family: Incidence, s: int) -> Array:
    return family.members[family.starts[s] : family.starts[s + 1]]


@view
def holders_of(family: Incidence, a: int) -> Array:
    return family.holders[family.holder_starts[a] : family.holder_starts[a + 1]]


@step
def pools_are_capped(family: Incidence) -> bool:
    return family.max_pool < len(family.capacity)


def counters(*names: str) -> Any:
    """Named integers that start at 0, and that a kernel's steps can change in place."""
    return np.zeros(1, [(name, np.int64) for name in names])[0]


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
