"""Files going out, whole or not at all."""

from __future__ import annotations

import contextlib
import json
import os
import re
import secrets
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path, PureWindowsPath
from typing import IO, Any, TypeVar

from ..model.errors import InputError
from ..model.phrases import quoted
from .text import PathLike, about

Result = TypeVar("Result")
PAUSES = (0.1, 0.3)  # Seconds before the second try at a write, and before the third.
HELD_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)  # On Windows, seconds between tries at replacing a file that is open.
# The names that Windows keeps for devices, whatever extension follows.
DEVICE = re.compile(r"(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[1-9\xb9\xb2\xb3]) *(\..*)?", re.IGNORECASE)


def to_json(document: dict[str, Any]) -> str:
    """One key to a line, and one pool to a line."""

    def line(key: str, value: Any) -> str:
        if key in ("pools", "formations", "points") and isinstance(value, list) and value:
            return f' "{key}": [\n  ' + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        return f" {json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}"

    return "{\n" + ",\n".join(line(*item) for item in document.items()) + "\n}\n"


def _is_stream(path: PathLike) -> bool:
    """A device or a pipe, which is written to and must not be replaced."""
    return os.fspath(path).lower() == os.devnull or (os.path.exists(path) and not os.path.isfile(path))


def require_name(path: PathLike) -> None:
    """Windows takes some of these names without an error, and writes to a device, a hidden stream or another name."""
    if sys.platform != "win32":
        return
    parsed = PureWindowsPath(path)
    for name in parsed.parts[1:] if parsed.anchor else parsed.parts:
        if DEVICE.fullmatch(name):
            raise InputError(f"Windows keeps the name {quoted(name)} for a device; choose another")
        if banned := re.search(r'[<>:"|?*\x00-\x1f]', name):
            raise InputError(f"Windows allows no {quoted(banned[0])} in a name; choose another")
        if name != ".." and name.endswith((".", " ")):
            raise InputError("Windows allows no dot or space at the end of a name; choose another")


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".{secrets.token_hex(6)}.part")


def _takes_files(target: Path) -> bool:
    """Whether a file can be made in this one's folder."""
    if sys.platform != "win32":
        return os.access(target.parent, os.W_OK) and target.parent.is_dir()
    draft = _draft_beside(target)  # There `os.access` ignores a folder's permissions, so only trying tells.
    try:
        draft.touch(exist_ok=False)
    except OSError:
        return False
    with contextlib.suppress(OSError):
        draft.unlink()
    return True


def rename(draft: Path, target: Path) -> None:
    """Windows refuses while either file is open: for a moment in a virus scanner, or for long in Excel."""
    if sys.platform != "win32":
        os.replace(draft, target)
        return
    for pause in (0, *HELD_PAUSES):
        time.sleep(pause)
        with contextlib.suppress(PermissionError):
            os.replace(draft, target)
            return
    raise InputError("the file is open in another program, such as Excel, or is read-only; close it and try again")


def writable(path: PathLike) -> None:
    """Fail now, not after the work, if `path` cannot be written."""
    with about(path):
        if Path(path).is_dir():
            raise InputError("this is a folder; name a file")
        if _is_stream(path):
            return
        require_name(path)
        if not _takes_files(Path(path).resolve()):
            raise InputError("its folder does not exist or cannot be written to")


@contextlib.contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """Write a file whole or not at all."""
    with about(path):
        if _is_stream(path):
            with open(path, "wb") as stream:
                yield stream
            return
        require_name(path)
        target = Path(path).resolve()
        draft = _draft_beside(target)
        try:
            with open(draft, "xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            rename(draft, target)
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
