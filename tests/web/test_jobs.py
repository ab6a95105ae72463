import os
import tempfile
from functools import partial
from pathlib import Path

import psutil
import pytest

import page_tasks
from fsep.files.writing import to_json
from fsep.model.generate import subsets
from fsep.web.files import File
from fsep.web.jobs import SEARCHES_AT_ONCE, Runner
from fsep.web.tasks import designs, people
from processes import gone
from support import until

HARD = File("hard.json", to_json(subsets(40, 2)).encode())
ENDLESS = partial(designs.find, source=HARD, reading={}, aim={"time_limit": 3000, "workers": 1})


@pytest.fixture
def runner(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    started = Runner()
    yield started
    started.close()
    assert not os.listdir(tmp_path)


def ended(job):
    until(lambda: not job.busy)
    return job


def test_a_task_runs_in_another_process_and_names_files_as_the_user_does(runner):
    job = ended(runner.start(partial(page_tasks.warn_about, file=File("May 2.csv", b"id"))))
    assert job.result != os.getpid() and job.failure is None
    assert job.notes == ["May 2.csv holds id"]


def test_a_refusal_comes_with_its_choices_and_no_folder(runner):
    roster = File("r.csv", b"id,school,class\n1,N,a\n2,S,a\n3,N,b\n4,S,b\n")
    message, choices = ended(runner.start(partial(people.understand, file=roster, reading={}))).failure
    assert message.startswith("r.csv: rows 2 and 3")
    assert {"nested": True} in [keywords for _, keywords in choices]


@pytest.mark.parametrize("task, words", [(page_tasks.die, "exit status 9"), (page_tasks.fault, "ZeroDivisionError")])
def test_a_task_that_breaks_ends_with_a_message_and_so_does_the_one_after(runner, task, words):
    job = runner.start(task)
    later = runner.after(job, lambda result: page_tasks.hang)
    assert words in ended(job).failure.message
    assert ended(later).failure == job.failure


def test_a_stopped_search_keeps_its_design_and_no_roster_is_on_disk_meanwhile(runner, tmp_path):
    job = runner.search(ENDLESS)
    until(lambda: job.standings)
    assert not [path for path in Path(tmp_path).rglob("*") if path.name == HARD.name]
    job.stop()
    found = ended(job).result
    assert found.interrupted and found.pools <= job.standings[-1].best


def test_searches_take_turns_and_do_not_hold_up_other_tasks(runner):
    *running, last = (runner.search(page_tasks.hang) for _ in range(SEARCHES_AT_ONCE + 1))
    until(lambda: all(job.line for job in running))
    assert ended(runner.start(partial(page_tasks.warn_about, file=HARD))).result
    assert last.busy and last.began is None
    running[0].abandon()
    until(lambda: last.line)


def test_a_search_that_is_stopped_in_the_queue_never_begins(runner):
    *running, last = (runner.search(page_tasks.hang) for _ in range(SEARCHES_AT_ONCE + 1))
    until(lambda: all(job.line for job in running))
    last.stop()
    runner.close()
    assert last.failure and last.began is None


@pytest.mark.parametrize("task", [ENDLESS, page_tasks.hang_in_c])
def test_closing_leaves_no_process(runner, task):
    before = set(psutil.Process().children(recursive=True))
    job = runner.search(task)
    until(lambda: job.line)
    started = set(psutil.Process().children(recursive=True)) - before
    runner.close()
    assert started and gone(started)
    assert ended(runner.start(page_tasks.hang)).failure


def test_a_task_that_cannot_be_sent_ends_too(runner):
    assert "could not be run" in ended(runner.start(lambda context: 1)).failure.message
