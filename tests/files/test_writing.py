import os
from pathlib import Path

import pytest

import fsep
from fsep.files.writing import writable, write
from support import as_on_windows


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "d.json").write_text("old")
    with pytest.raises(RuntimeError), fsep.files.writing.replacing(tmp_path / "d.json") as stream:
        stream.write(b"half")
        raise RuntimeError
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.fixture
def windows(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("fsep.files.writing.HELD_PAUSES", [0] * 5)
    as_on_windows(monkeypatch, "fsep.files.writing")


def hold(monkeypatch, tries):
    """Another program has the file open during so many tries at replacing it."""
    replace = os.replace
    refusals = [PermissionError(13, "Access is denied")] * tries

    def attempt(source, target):
        if refusals:
            raise refusals.pop()
        replace(source, target)

    monkeypatch.setattr(os, "replace", attempt)


def test_on_windows_a_scanner_is_waited_for_and_excel_is_named(windows, monkeypatch):
    hold(monkeypatch, 3)
    write("design.xlsx", "old")
    hold(monkeypatch, 100)
    with pytest.raises(fsep.InputError, match=r"design\.xlsx: the file is open in another program"):
        write("design.xlsx", "new")
    assert [path.read_bytes() for path in Path().iterdir()] == [b"old"]


@pytest.mark.parametrize(
    "name", ["aux.json", "Com1.tar.gz", "nul .json", "prn/d.json", "run 12:30.json", "what?.json", "d.json.", "d "]
)
def test_on_windows_a_name_that_would_lose_the_file_is_refused(windows, name):
    for attempt in (writable, lambda path: write(path, "text")):
        with pytest.raises(fsep.InputError, match="Windows"):
            attempt(name)
    assert not list(Path().iterdir())


@pytest.mark.parametrize("name", ["auxiliary.json", "com10.json", "a.con", "sub/../d.json", "./é 1.json", os.devnull])
def test_on_windows_other_names_are_written(windows, name):
    Path("sub").mkdir()
    writable(name)
    assert os.listdir() == ["sub"]
    write(name, "text")
    assert Path(name).read_bytes() == (b"" if name == os.devnull else b"text")


def test_on_windows_a_folder_is_tried_and_not_asked(windows, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *args: True)
    with pytest.raises(fsep.InputError, match="cannot be written to"):
        writable("missing/d.json")
