"""The docstrings' examples run in an empty folder, as if after `import fsep`."""

from pathlib import Path

import pytest

import fsep


@pytest.fixture(autouse=True)
def _examples(request, doctest_namespace):
    if isinstance(request.node, pytest.DoctestItem):
        doctest_namespace.update(fsep=fsep, Path=Path)
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
