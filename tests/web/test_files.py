from pathlib import PurePosixPath, PureWindowsPath

from hypothesis import example, given, settings
from hypothesis import strategies as st

from fsep.files.writing import _require_windows_name
from fsep.web.files import File, named_apart, safe_name


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(st.text() | st.sampled_from(["..", "/", "\\", "C:", "con", ".csv", "-", " ", "é" * 200])).map("".join))
@example("a\ud800.csv")
def test_any_name_becomes_one_ordinary_file(sent):
    name = safe_name(sent)
    assert PurePosixPath(name).parts == PureWindowsPath(name).parts == (name,)
    assert name != ".." and not name.startswith("-") and len(name.encode()) < 200
    _require_windows_name(name)


def test_a_long_name_keeps_its_ending():
    assert safe_name("é" * 300 + ".csv.gz").endswith("éé.csv.gz")


def test_files_of_one_name_are_told_apart():
    others = [File("Run.csv", b""), File("2-run.csv", b"")]
    assert named_apart(File("run.csv", b"x"), others) == File("3-run.csv", b"x")
