"""The page's first steps in real Chromium: files, doubts, slips, tabs and reloads."""

import json
from pathlib import Path

import pytest

from fsep.model.generate import subsets
from fsep.web.examples import EXAMPLES
from pages import User
from support import dump


def written(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def test_a_bad_file_gets_the_command_lines_message_in_place(user, cli):
    user.upload("upload", written("bad.csv", "id,home\na,h1\n,h1\nb,h2\n"))
    said = cli("info", "bad.csv", code=2).err.removeprefix("fsep: ").strip()
    assert "row 3" in said and user.text("#people .failure") == f"{said}."
    user.upload("upload", written("good.csv", "id,home\na,h1\nb,h1\n"))
    assert user.text("#people .headline") == "2 people in good.csv"


def test_a_file_that_is_too_large_is_not_even_sent(user):
    with open("big.csv", "wb") as big:
        big.truncate(100_000_001)
    user.tab.set_input_files("#upload-form [name=file]", "big.csv")
    assert user.text("#upload-form .failure") == "big.csv: past the limit of 100,000,000 bytes in a file."


def test_a_file_can_be_dropped(user):
    dropped = user.tab.evaluate_handle(
        "() => { const moved = new DataTransfer(); moved.items.add(new File(['id\\na\\nb'], 'x.csv')); return moved; }"
    )
    with user.tab.expect_navigation():
        user.tab.dispatch_event("#upload-form .drop span", "drop", {"dataTransfer": dropped})
    assert user.text("#people .headline") == "2 people in x.csv"


@pytest.mark.parametrize("example", EXAMPLES)
def test_each_example_is_read_as_its_command_reads_it(user, cli, example):
    user.press(EXAMPLES[example].title)
    if example == "schools":
        assert "class '1A' is in school 'North'" in user.text(".doubt") and "--" not in user.text(".doubt")
        user.tab.get_by_label("These are two groups with one name").check()
        user.press("Read it that way")
    name = user.download("people", EXAMPLES[example].file().name)
    people = cli(*user.command("people"), "--json").json["people"]
    assert user.text("#people .headline") == f"{len(people)} people in {name}"


def test_a_choice_asks_for_what_only_the_user_knows(user):
    user.upload("upload", written("met.csv", "i,j,minutes\na,b,30\nb,c,10\n"))
    user.tab.get_by_label("Longer contact is riskier").check()
    user.press("Read it that way")
    assert user.text("#refusal") == "That answer needs “Transmission rate”."
    user.fill("choice", **{"edge_probability-1": 0.2})
    user.press("Read it that way")
    assert user.command("people") == ["info", "met.csv", "--edge-probability", "0.2"]


def test_a_roster_can_be_told_to_have_no_groups(user, cli):
    user.press("Households")
    user.tab.get_by_label("not a group").check()
    user.press("Use these groups")
    user.fill("options", id="id")
    user.press("Read it again")
    user.download("people", "homes.csv")
    assert cli(*user.command("people"), "--json").json["candidate_sets"] == 91


def test_a_slip_keeps_the_form_as_it_was_typed(user):
    user.fill("samples", people=50)
    user.press("Go on")
    user.find("Screen a batch", prevalence=1, sensitivity=0.95, max_pool=8)
    assert (
        user.text("#refusal")
        == "“Sensitivity” must be a share, above 50% and at most 100%, not 0.95%. It is in percent: write 95."
    )
    assert user.tab.input_value("[name=max_pool]") == "8"
    user.find("Never miss a case", errors=2, max_splits=1)
    assert "“Most pools per sample”" in user.text("#design .failure")


def test_later_steps_wait_for_a_change_that_is_not_sent_and_a_reload_keeps_it(user):
    user.press("Households")
    user.fill("find", max_pool=12)
    user.tab.get_by_label("infected whole").check()
    user.tab.reload()
    assert user.tab.get_by_label("infected whole").is_checked() and user.tab.input_value("[name=max_pool]") == "12"
    assert user.tab.locator("#aim[inert]").count() == 1
    user.tab.get_by_role("button", name="undo the change").click()
    user.tab.wait_for_selector("#aim:not([inert])")


def test_two_tabs_do_not_mix_and_a_search_outlives_a_reload(user, browser, server, cli):
    other = User(browser, server.address)
    user.upload("upload", dump("same.json", subsets(40, 2)))
    other.upload("upload", dump("same.json", {"sets": [[], ["ann"], ["bo"], ["cy"]]}))
    user.find("The fewest pools", wait=False, workers=1)
    other.find("The fewest pools")
    assert other.text("#design .headline") == "2 tests for 3 people: optimal."

    user.tab.reload()
    user.tab.wait_for_selector(".live .chart")
    user.press("Stop, and keep")
    assert "40 people" in user.text("#design .headline") and "You stopped the search" in user.text("#design")
    saved = user.download("design", "Download the design")
    assert len(json.loads(saved.read_text())["instance"]["people"]) == 40 and cli("check", saved)

    other.tab.reload()
    assert other.text("#design .headline") == "2 tests for 3 people: optimal." and not other.faults
    other.tab.close()
