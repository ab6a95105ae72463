"""Files going out, whole or not at all."""

from __future__ import annotations

import contextlib
import json
import os
import secrets
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any, TypeVar

from ..model.errors import InputError
from .text import PathLike, about

Result = TypeVar("Result")
PAUSES = (0.1, 0.3)  # Seconds before the second try at a write, and before the third.


def to_json(document: dict[str, Any]) -> str:
    """One key to a line, and one pool to a line."""

    def line(key: str, value: Any) -> str:
        if key in ("pools", "formations", "points") and isinstance(value, list) and value:
            return f' "{key}": [\n  ' + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        return f" {json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}"

    return "{\n" + ",\n".join(line(*item) for item in document.items()) + "\n}\n"


def writable(path: PathLike) -> None:
    """Fail now, not after the work, if `path` cannot be written."""
    with about(path):
        if Path(path).is_dir():
            raise InputError("this is a folder; name a file")
        if not os.access(Path(path).resolve().parent, os.W_OK) or not Path(path).resolve().parent.is_dir():
            raise InputError("its folder does not exist or cannot be written to")


@contextlib.contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """Write a file whole or not at all."""
    with about(path):
        if os.path.exists(path) and not os.path.isfile(path):  # A device or a pipe must not be replaced.
            with open(path, "wb") as stream:
                yield stream
            return
        target = Path(path).resolve()
        draft = target.with_name(f".{secrets.token_hex(6)}.part")
        try:
            with open(draft, "xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            os.replace(draft, target)
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()


def write(path: PathLike, content: str | bytes) -> None:
    with replacing(path) as stream:
        stream.write(content.encode() if isinstance(content, str) else content)


def insist(writing: Callable[[], Result]) -> Result:
    """Try again after a failed write: a virus scanner or a network drive can hold a file for a moment."""
    for pause in PAUSES:
        with contextlib.suppress(InputError):
            return writing()
        time.sleep(pause)
    return writing()
