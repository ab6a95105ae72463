"""For callers who can wait for a kernel to load, but not for one to compile. Importing this loads no compiler."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

MAY_COMPILE = ContextVar("may_compile", default=True)


class NotCompiled(Exception):
    """A kernel is not on disk, and `without_compiling` is in force."""


@contextmanager
def without_compiling() -> Iterator[None]:
    token = MAY_COMPILE.set(False)
    try:
        yield
    finally:
        MAY_COMPILE.reset(token)
