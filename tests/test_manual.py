"""The manual as users follow it."""

import inspect
import re
import shlex
import shutil
import subprocess

import pytest

import fsep
from fsep.cli.parser import build
from support import INSTANCES, ROOT, posix_only

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]


@posix_only
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manuals_examples_run(page, cli):
    """Run each `console` block, and find every line that it shows in the real output; then each `python` block."""
    shutil.copytree(INSTANCES, "instances")
    text = page.read_text("utf-8")
    for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL):
        for command, *shown in (step.splitlines() for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]):
            program, *args = shlex.split(command, comments=True)
            if "# takes" in command:  # A search that runs to its limit. The clock stands still here.
                args += ["--time-limit", "0"]
            if program == "fsep":
                output = "".join(
                    cli(*args, code=int("# exits with 1" in command) + 2 * ("# exits with 2" in command))[1:]
                )
            else:
                output = subprocess.check_output(command, shell=True, text=True)
            assert [line for line in shown if f"\n{line.removesuffix('...')}" not in f"\n{output}"] == [], output
    for block in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(block, {})


@pytest.mark.parametrize("page", [*PAGES, INSTANCES / "catalogue" / "README.md"], ids=lambda page: page.name)
def test_every_link_finds_its_page_and_heading(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]+))?\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.+)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_flag_and_public_name_is_documented():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    commands = next(action for action in build()._actions if action.dest == "command").choices
    flags = {flag for parser in commands.values() for action in parser._actions for flag in action.option_strings}
    assert [name for name in [*(flags - {"-h"}), *commands, *fsep.__all__] if name not in manual] == []


@pytest.mark.parametrize("name", [name for name in fsep.__all__ if name.islower()])
def test_a_public_function_explains_itself(name):
    function = getattr(fsep, name)
    parameters = inspect.signature(function).parameters
    assert all(parameter.kind != parameter.VAR_KEYWORD for parameter in parameters.values())
    assert sorted(re.findall(r"^    (\w+): ", inspect.getdoc(function).split("\n\nR")[0], re.MULTILINE)) == sorted(
        parameters
    )
    assert "Raises:" in function.__doc__ and ">>>" in function.__doc__
