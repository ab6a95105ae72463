"""The package as users get it, and the manual as they follow it."""

import json
import os
import re
import shlex
import shutil
import site
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import fsep
from fsep.cli.parser import build
from support import INSTANCES, ROOT, dump, pairs

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_a_wheel_runs_the_main_job_beside_a_users_own_modules(tmp_path):
    source, target, work = tmp_path / "source", tmp_path / "target", tmp_path / "work"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build"))
    subprocess.run([sys.executable, "-m", "build", "--wheel", "-o", tmp_path, source], check=True, capture_output=True)
    shutil.unpack_archive(next(tmp_path.glob("*.whl")), target, "zip")
    work.mkdir()
    for name in ("solvers", "random", "json"):
        (work / f"{name}.py").write_text("raise SystemExit('the user module was imported')")
    # With -S the checkout's editable install is out of sight, and only the wheel can be imported.
    path = os.pathsep.join([str(target), sysconfig.get_path("purelib"), *site.getsitepackages()])

    def run(*args):
        command = [sys.executable, "-SP", "-m", "fsep", *map(str, args), "--json"]
        return json.loads(subprocess.check_output(command, cwd=work, env=os.environ | {"PYTHONPATH": path}))

    assert run("design", dump(work / "i.json", pairs(9)), "-o", "d.json", "--time-limit", 200)["status"] == "optimal"
    assert run("check", "d.json")["optimal"] and "out/report.html" in run("export", "d.json", "--to", "out")["files"]
    assert list(target.glob("fsep_solvers/engines/__pycache__/*.nbi"))


def test_decoding_loads_nothing_heavy(tmp_path):
    fsep.design(INSTANCES / "paper-10.json").save(tmp_path / "d.json")
    code = "import sys, fsep.cli; fsep.cli.main(sys.argv[1:]); print({'numpy', 'numba', 'networkx'} & set(sys.modules))"
    output = subprocess.check_output([sys.executable, "-c", code, "decode", tmp_path / "d.json", "--positive", "none"])
    assert output.endswith(b"set()\n") and b"nobody" in output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manuals_examples_run(page, cli):
    """Run each `console` block, and find every line that it shows in the real output; then each `python` block."""
    shutil.copytree(INSTANCES, "instances")
    text = page.read_text()
    for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        for command, *shown in (step.splitlines() for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]):
            program, *args = shlex.split(command, comments=True)
            if program == "fsep":
                output = "".join(
                    cli(*args, code=int("# exits with 1" in command) + 2 * ("# exits with 2" in command))[1:]
                )
            else:
                output = subprocess.check_output(command, shell=True, text=True)
            assert [line for line in shown if f"\n{line.removesuffix('...')}" not in f"\n{output}"] == [], output
    for block in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(block, {})
    for link in re.findall(r"\]\(([^)#:]+)[)#]", text):
        assert (page.parent / link).exists(), link


def test_every_flag_and_public_name_is_documented():
    manual = "".join(page.read_text() for page in PAGES)
    commands = next(action for action in build()._actions if action.dest == "command").choices
    flags = {flag for parser in commands.values() for action in parser._actions for flag in action.option_strings}
    assert [name for name in [*(flags - {"-h"}), *commands, *fsep.__all__] if name not in manual] == []


def test_tradeoff_with_plot_mix_and_comparisons(cli):
    flags = "--plot", "t.png", "--target-errors", 0.29, "--compare", "--json"
    found = cli("tradeoff", INSTANCES / "paper-10.json", *flags).json
    assert Path("t.png").read_bytes().startswith(b"\x89PNG")
    assert [part["share"] for part in found["mix"]] == pytest.approx([0.5, 0.5])
    assert found["comparisons"][0]["mean_tests"] == pytest.approx(10)
    assert {"level", "tests", "lower_bound", "expected_errors", "sampled"} <= set(found["points"][0])


def test_output_problems_are_found_before_the_search(cli):
    assert "folder does not exist" in cli("design", INSTANCES / "paper-3.json", "-o", "no/d.json", code=2).err
    assert "overwrite" in cli("design", dump("i.json", pairs(3)), "-o", "i.json", code=2).err
    assert "no such file" in cli("design", "absent.json", code=2).err
    assert list(cli("design", "--json", code=2).json) == ["error"]
