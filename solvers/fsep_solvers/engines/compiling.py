"""How kernels are compiled: on first use, and kept on disk where that works.

Whatever goes wrong with the cache costs a compilation, never the run.
"""

import contextlib
import logging
from collections.abc import Callable
from typing import Any

from numba import njit
from numba.core.caching import FunctionCache, NullCache
from numba.extending import register_jitable

from ..notices import COMPILING_IN_MEMORY, COMPILING_ONCE
from ..patience import MAY_COMPILE, NotCompiled

log = logging.getLogger("fsep_solvers")


class _Cache(NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        self.disk: Any = None
        with contextlib.suppress(RuntimeError):  # numba found no writable folder.
            self.disk = FunctionCache(function)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            found = self.disk and self.disk.load_overload(signature, context)
        except Exception:  # A damaged cache raises many unrelated errors.
            found = None
            with contextlib.suppress(OSError):
                self.disk.flush()
        if found is None and not MAY_COMPILE.get():
            raise NotCompiled
        if found is None:
            log.info(COMPILING_ONCE if self.disk else COMPILING_IN_MEMORY)
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if self.disk:
            with contextlib.suppress(Exception):
                self.disk.save_overload(signature, compiled)


def kernel(function: Callable[..., Any]) -> Any:
    """A compiled function that Python calls."""
    compiled: Any = njit(error_model="numpy")(function)
    compiled._cache = _Cache(function)  # Where `cache=True` puts its own.
    return compiled


# A step is inlined into the kernels that call it. It cannot allocate, and so counts no references:
# counting them on every array of a named state would cost more than the step itself.
step: Any = register_jitable(error_model="numpy", forceinline=True, _nrt=False)
view: Any = njit(inline="always")  # For a step that returns a slice, which only its caller may hold.
