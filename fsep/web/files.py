"""Uploads and downloads. They live in memory, and are on disk only while a task reads or writes them."""

from __future__ import annotations

import io
import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ..files.writing import DEVICE, write
from ..model.parsing import UNPRINTABLE

LONGEST_NAME = 150  # Bytes. File systems take 255, and a design's and a proof's names grow from a roster's.


class File(NamedTuple):
    name: str
    data: bytes

    @classmethod
    def read(cls, path: str | Path) -> File:
        return cls(Path(path).name, Path(path).read_bytes())


def safe_name(sent: str) -> str:
    """A name that is one ordinary file on every system, and no flag in a command. Its ending stays.

    >>> safe_name("../../etc/passwd"), safe_name("C:\\\\lab\\\\May 2.csv"), safe_name("nul.csv"), safe_name("..")
    ('passwd', 'May 2.csv', '_nul.csv', 'upload')
    """
    name = UNPRINTABLE.sub("_", re.split(r"[/\\]", sent)[-1])
    name = re.sub(r'[<>:"|?*]', "_", name)
    name = name.encode(errors="replace")[-LONGEST_NAME:].decode(errors="ignore").strip(". ")
    return f"_{name}" if DEVICE.fullmatch(name) or name.startswith("-") else name or "upload"


def named_apart(file: File, others: Iterable[File]) -> File:
    """The same file, under a name that none of the others has."""
    taken = {other.name.casefold() for other in others}
    name, copy = file.name, 1
    while name.casefold() in taken:
        copy += 1
        name = f"{copy}-{file.name}"
    return File(name, file.data)


def zipped(files: Iterable[File]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.writestr(file.name, file.data)
    return stream.getvalue()


class Scratch:
    """A task's private folder."""

    def __init__(self, root: str) -> None:
        self.root = root
        self._folder = re.compile(re.escape(root) + r"[/\\]files-\w+[/\\]?")

    @contextmanager
    def holding(self, *files: File) -> Iterator[Path]:
        """A folder with these files in it, which is gone afterwards."""
        with tempfile.TemporaryDirectory(prefix="files-", dir=self.root, ignore_cleanup_errors=True) as folder:
            for file in files:
                write(Path(folder, file.name), file.data)
            yield Path(folder)

    def plain(self, text: str) -> str:
        """The text, with each file called what the user calls it."""
        return self._folder.sub("", text)

    def remove(self) -> None:
        shutil.rmtree(self.root, ignore_errors=True)
