"""A folder is one design's at every moment, and nothing of the user's in it is lost."""

import errno
import os
import shutil
import sys
import threading
import zipfile
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest

import fsep
from batch_cases import by_hand, strangers
from bench_cases import binary
from fsep.files import folders
from fsep.files.folders import NOTICE
from support import as_on_windows

MINE = {"notes.txt": b"mine", "sub/pools.csv": b"mine too", "calls.csv": b"who rang,when\n"}
FEW = ["pools", "people", "matrix", "results"]


def seen(folder):
    """The files that are not hidden, with their contents."""
    paths = (path.relative_to(folder) for path in Path(folder).rglob("*") if path.is_file())
    return {path.as_posix(): Path(folder, path).read_bytes() for path in paths if not str(path).startswith(".")}


def furnished(folder):
    for name, content in MINE.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


@pytest.fixture(scope="module")
def monday():
    return binary(list("abcdef"))


@pytest.fixture(scope="module")
def tuesday():
    return binary(list("uvwxyzt"))


@pytest.fixture
def states(tmp_path, monday, tuesday):
    """The folder `bench` with Monday's export; its files; and those that it would have after Tuesday's."""
    fsep.export(monday, furnished(tmp_path / "bench"), format=[*FEW, "tecan"])
    fsep.export(tuesday, furnished(tmp_path / "fresh"), format=FEW)
    return tmp_path / "bench", seen(tmp_path / "bench"), seen(tmp_path / "fresh")


def test_a_kill_at_any_step_leaves_one_designs_files(states, tuesday, tmp_path, monkeypatch):
    bench, before, after = states
    moments = []

    def watched(step):
        def copying_first(*arguments):
            moments.append(shutil.copytree(bench, tmp_path / f"killed-{len(moments)}"))
            return step(*arguments)

        return copying_first

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", watched(os.replace))
        patch.setattr(os, "fsync", watched(os.fsync))
        fsep.export(tuesday, bench, format=FEW)
    assert seen(bench) == after and len(moments) > 15
    for folder in moments:
        files = seen(folder)
        if files.pop(NOTICE, None):
            assert MINE.items() <= files.items() and any(files.items() <= each.items() for each in (before, after))
        else:
            assert files in (before, after)
        fsep.export(tuesday, folder, format=FEW)
        assert seen(folder) == after and not list(folder.glob(".*"))


@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failure_at_any_step_leaves_the_folder_as_it_was(states, tuesday, monkeypatch, step, fault):
    bench, before, after = states
    real = getattr(os, step)
    for failing in count():
        turns = count()

        def faulty(*arguments, turns=turns, failing=failing):
            if next(turns) == failing:
                raise fault
            return real(*arguments)

        monkeypatch.setattr(os, step, faulty)
        try:
            fsep.export(tuesday, bench, format=FEW)
            break
        except (fsep.InputError, KeyboardInterrupt) as error:
            assert isinstance(error, KeyboardInterrupt) or "no space left" in str(error)
            assert seen(bench) == before and not list(bench.glob(".*"))
    assert failing > 4 and seen(bench) == after


def test_a_second_export_waits_for_the_first(states, tuesday, monkeypatch):
    bench, before, after = states
    turned_away = threading.Event()
    attempt = folders._try_lock
    monkeypatch.setattr(folders, "_try_lock", lambda handle: attempt(handle) or turned_away.set())
    second = threading.Thread(target=fsep.export, args=(tuesday, bench), kwargs={"format": FEW})
    with folders.changing(bench):
        second.start()
        assert turned_away.wait(120) and seen(bench) == before
    second.join()
    assert seen(bench) == after


def test_the_current_directory_stays_the_same_directory(states, tuesday, monkeypatch):
    bench, _, after = states
    monkeypatch.chdir(bench)
    fsep.export(tuesday, ".", format=FEW)
    assert seen(".") == after


def test_an_edited_file_is_set_aside_and_a_filled_or_foreign_one_stops_the_export(states, tuesday, caplog):
    bench, before, after = states
    (bench / "tecan.gwl").write_bytes(edited := before["tecan.gwl"] + b"C;my own step\r\n")
    (bench / "results.csv").write_bytes(before["results.csv"].replace(b",\n", b",pos\n"))
    (bench / "worklist.csv").write_text("buy tips\n")
    untouched = seen(bench)
    for formats in (FEW, ["people"]):
        with pytest.raises(fsep.InputError, match=r"results\.csv: this file has been filled in"):
            fsep.export(tuesday, bench, format=formats)
    with pytest.raises(fsep.InputError, match=r"worklist\.csv: fsep did not write"):
        fsep.export(tuesday, bench, format="worklist")
    assert seen(bench) == untouched
    (bench / "results.csv").unlink()
    fsep.export(tuesday, bench, format=FEW)
    assert seen(bench) == after | {"set-aside-1/tecan.gwl": edited, "worklist.csv": b"buy tips\n"}
    assert "may hold your work: tecan.gwl" in caplog.text


def test_formats_of_one_design_add_up_quietly(states, monday, caplog):
    bench, before, _ = states
    (bench / "results.csv").write_bytes(filled := before["results.csv"].replace(b",\n", b",pos\n"))
    caplog.clear()
    fsep.export(monday, bench, format=["plates", "pools"])
    assert seen(bench).keys() == {*before, "plates.csv"} and seen(bench)["results.csv"] == filled
    assert not caplog.text and b"tecan.gwl" in seen(bench)["fsep-export.txt"]


def test_an_export_with_no_manifest_is_judged_by_what_its_files_say(tmp_path, monday, tuesday):
    fsep.export(monday, tmp_path, format=["all", "tecan", "echo"], source_plate=384, volume=2)
    (tmp_path / "fsep-export.txt").unlink()
    for name in ("pools.csv", "people.csv", "worklist.csv", "echo.csv"):  # As they were before they had the code.
        lines = (tmp_path / name).read_text().splitlines()
        (tmp_path / name).write_text("".join(line.rpartition(",")[0] + "\n" for line in lines))
    before = seen(tmp_path)
    fsep.export(monday, tmp_path, format="opentrons", source_plate=384, volume=2)
    assert before.keys() - seen(tmp_path).keys() == {"echo.csv"}  # Nothing shows whose it is.
    fsep.export(tuesday, tmp_path, format="people")
    assert {path.name for path in tmp_path.glob("*.*")} == {"people.csv", "fsep-export.txt"}
    assert set(before.values()) <= set(seen(tmp_path).values())


def test_another_designs_retests_go_and_its_calls_are_kept(tmp_path, tuesday):
    design = by_hand(strangers(3), [range(3)], prevalence=0.2)
    fsep.export(design, tmp_path, format="tecan", diagnosis=fsep.decode(design, [1]))
    calls = seen(tmp_path)["calls.csv"]
    fsep.export(tuesday, tmp_path, format="people")
    assert seen(tmp_path).keys() == {"people.csv", "fsep-export.txt", "set-aside-1/calls.csv"}
    assert seen(tmp_path)["set-aside-1/calls.csv"] == calls
    with pytest.raises(fsep.InputError, match="other wells or pools"):
        fsep.export(design, tmp_path, diagnosis=fsep.decode(design, []))


def test_every_file_names_its_design(tmp_path):
    design = binary(list("abc"), {"Rack;1": {"P1": "a"}})
    formats = ["all", "echo", "tecan", "opentrons", "opentrons-ot2"]
    paths = list(map(Path, fsep.export(design, tmp_path, format=formats, source_plate=384, volume=2)))
    manifest = (tmp_path / "fsep-export.txt").read_text()
    assert design.code in manifest and all(f"  {path.name}\n" in manifest for path in paths)
    silent = {path.name for path in paths if design.code.encode() not in path.read_bytes()}
    assert silent == {"matrix.csv", "poolpy.csv", "WA_fsep_N_3_diff_1.csv", "design.xlsx"}
    with zipfile.ZipFile(tmp_path / "design.xlsx") as book:
        assert any(design.code.encode() in book.read(part) for part in book.namelist())


def test_on_windows_a_sheet_that_is_open_in_excel_leaves_the_folder_as_it_was(states, tuesday, monkeypatch):
    bench, before, after = states
    answers = [PermissionError(errno.EACCES, "locked by another export")]
    replace = os.replace

    def locking(handle, mode, length):
        if answers:
            raise answers.pop()

    def held(source, target):
        if Path(source) == bench / "results.csv":
            raise PermissionError
        replace(source, target)

    as_on_windows(monkeypatch, "fsep.files.folders", "fsep.files.writing")
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
    monkeypatch.setattr("fsep.files.writing.HELD_PAUSES", ())
    monkeypatch.setattr(os, "replace", held)
    with pytest.raises(fsep.InputError, match=r"results\.csv: the file is open in another program"):
        fsep.export(tuesday, bench, format=FEW)
    assert seen(bench) == before and not answers
    monkeypatch.setattr(os, "replace", replace)
    fsep.export(tuesday, bench, format=FEW)
    assert seen(bench) == after


def test_a_robots_file_alone_never_takes_the_place_of_sheets_and_a_labs_own_grid_stays(states, monday, tuesday):
    bench, before, _ = states
    with pytest.raises(fsep.InputError, match="other wells or pools than the robot"):
        fsep.export(monday, bench, format="tecan", fill="rows")
    assert seen(bench) == before
    (bench / "plates.csv").write_text("Rack,1,2,3,4,5,6,7,8,9,10,11,12\nA,u,v\n")
    fsep.export(tuesday, bench, format=FEW)
    assert (bench / "plates.csv").exists()
