"""The page's addresses: a piece of work, its forms and its downloads."""

from __future__ import annotations

import io
import mimetypes
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from flask import Flask, abort, redirect, render_template, request, send_file, url_for
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response

from ..model.errors import InputError
from ..model.sizes import MB, limit, within
from .downloads import downloads
from .files import File, safe_name, zipped
from .guards import guard
from .jobs import Runner
from .steps import bench, designs, people, results
from .templating import set_up_templates
from .work import START, Refusal, Sent, Shelf, Work

MOMENT = 2.0  # Seconds for which a form waits, so that a quick answer comes with no page of waiting.
FORM_BYTES = 10 * MB  # Enough for a tick on every well.


class Action(NamedTuple):
    follow: Callable[[Runner, Work, Sent], Work]
    section: str  # Where its answer is.
    size: str = "bytes in a file"  # The limit on its file.


ACTIONS = {
    "upload": Action(people.upload, "people"),
    "example": Action(people.example, "people"),
    "samples": Action(people.samples, "people"),
    "choice": Action(people.choice, "people"),
    "roles": Action(people.roles, "people"),
    "options": Action(people.options, "people"),
    "find": Action(designs.find, "design"),
    "stop": Action(designs.stop, "design"),
    "abandon": Action(designs.abandon, "design"),
    "reopen": Action(designs.reopen, "design", "bytes in a design file"),
    "check-upload": Action(designs.check_upload, "check", "bytes in a design file"),
    "check": Action(designs.check, "check"),
    "set-up": Action(bench.set_up, "bench"),
    "pool-file": Action(results.pool_file, "results"),
    "pool-choice": Action(results.pool_choice, "results"),
    "pool-ticks": Action(results.pool_ticks, "results"),
    "retest-file": Action(results.retest_file, "retests"),
    "retest-choice": Action(results.retest_choice, "retests"),
    "retest-ticks": Action(results.retest_ticks, "retests"),
    "undo": Action(results.undo, "retests"),
}


def size_of(action: str, field: str) -> str:
    return "bytes in one proof" if field == "proof" else ACTIONS[action].size


def largest_request() -> int:
    return limit("bytes in a design file") + limit("bytes in one proof") + FORM_BYTES


def _uploads(action: str) -> dict[str, File]:
    files = {}
    for field, upload in request.files.items():
        if upload.filename:
            size = size_of(action, field)
            file = files[field] = File(safe_name(upload.filename), upload.read(limit(size) + 1))
            try:
                within(len(file.data), size)
            except InputError as error:
                raise error.at(file.name) from None
    return files


def _wait_a_moment(work: Work) -> None:
    deadline = time.monotonic() + MOMENT
    if not work.long_steps():
        for step in work.steps():
            step.job.wait(max(0, deadline - time.monotonic()))


def create_app(runner: Runner, host: str, token: str) -> Flask:
    # On Windows the registry can call these plain text, which a browser then refuses to use.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    app = Flask(__package__)
    app.config["MAX_FORM_MEMORY_SIZE"] = FORM_BYTES
    guard(app, host, token)
    set_up_templates(app, size_of)
    shelf = Shelf()

    def work_called(name: str) -> Work:
        return shelf.works.get(name) or abort(404)

    @app.get("/", defaults={"name": START})
    @app.get("/page/<name>")
    def page(name: str) -> str:
        work = work_called(name)
        busy = work.busy  # Read first: a job that ends while the page is written must be looked at again.
        return render_template("page.html", name=name, work=work, busy=busy, searches=shelf.searches())

    @app.post("/page/<name>/<action>")
    def send(name: str, action: str) -> Response:
        shown = work_called(name)
        follow, section, _ = ACTIONS.get(action) or abort(404)
        before = replace(shown, refusal=None) if shown.refusal else shown
        form = request.form.to_dict()
        try:
            work = follow(runner, before, Sent(form, _uploads(action)))
        except InputError as error:
            back = shown.refusal.back if shown.refusal else name
            work = replace(before, refusal=Refusal(action, str(error), form, back))
            section = "refusal"
        _wait_a_moment(work)
        return redirect(url_for("page", name=shelf.put(work), _anchor=section), 303)

    @app.get("/page/<name>/<group>/<int:number>")
    def download(name: str, group: str, number: int) -> Response:
        files = downloads(work_called(name)).get(group, [])
        file = files[number] if number < len(files) else abort(404)
        return send_file(io.BytesIO(file.data), "application/octet-stream", True, file.name)

    @app.get("/page/<name>/<any(pools, retests):group>.zip")
    def download_all(name: str, group: str) -> Response:
        work = work_called(name)
        files = downloads(work).get(group) or abort(404)
        archive = io.BytesIO(zipped([*files, *work.found.files]))
        return send_file(archive, "application/zip", True, f"{work.found.code}-{group}.zip")

    @app.errorhandler(HTTPException)
    def plainly(error: HTTPException) -> Any:
        return Response(f"{error.name}. Go back, or open the address that fsep serve printed.", error.code)

    return app
