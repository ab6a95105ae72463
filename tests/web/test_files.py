from pathlib import PurePosixPath, PureWindowsPath

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fsep.files.writing import require_name
from fsep.web.files import File, named_apart, safe_name
from support import as_on_windows


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(st.text() | st.sampled_from(["..", "/", "\\", "C:", "con", ".csv", "-", " ", "é" * 200])).map("".join))
@example("a\ud800.csv")
def test_any_name_becomes_one_ordinary_file(sent):
    name = safe_name(sent)
    assert PurePosixPath(name).parts == PureWindowsPath(name).parts == (name,)
    assert name != ".." and not name.startswith("-") and len(name.encode()) < 200
    with pytest.MonkeyPatch.context() as patch:
        as_on_windows(patch, "fsep.files.writing")
        require_name(name)


def test_a_long_name_keeps_its_ending():
    assert safe_name("é" * 300 + ".csv.gz").endswith("éé.csv.gz")


def test_files_of_one_name_are_told_apart():
    others = [File("Run.csv", b""), File("2-run.csv", b"")]
    assert named_apart(File("run.csv", b"x"), others) == File("3-run.csv", b"x")
