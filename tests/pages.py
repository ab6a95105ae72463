"""A real `fsep serve`, and a user at its page."""

import contextlib
import json
import os
import shlex
import zipfile
from pathlib import Path

from support import start

# As in conftest, no limit but 0 ever ends, in the server's children too.
STOPPED_CLOCK = """
import time
from fsep.designing.effort import Effort
Effort.deadline = property(lambda self: time.monotonic() + 1e6 if self.time_limit else self.began)
"""


@contextlib.contextmanager
def serving(folder, *flags, **environment):
    """The process, with its `address` and the folder of its `temporary` files."""
    temporary, patches = Path(folder, "temporary"), Path(folder, "patches")
    temporary.mkdir()
    patches.mkdir()
    (patches / "sitecustomize.py").write_text(STOPPED_CLOCK)
    env = {**os.environ, "TMPDIR": str(temporary), "PYTHONPATH": str(patches), **environment}
    with start("serve", "--no-browser", "--json", *flags, env=env, cwd=temporary) as server:
        try:
            server.address = json.loads(server.stdout.readline())["address"]
            server.temporary = temporary
            yield server
        finally:
            server.terminate()


class User:
    """One tab. It notes every request that leaves the server, and every script that fails or is blocked."""

    def __init__(self, browser, address):
        self.tab = browser.new_page()
        self.home = address
        self.faults = []
        origin = address.partition("?")[0]
        self.tab.on("request", lambda sent: sent.url.startswith(origin) or self.faults.append(sent.url))
        self.tab.on("response", lambda answer: answer.status < 400 or self.faults.append(answer.url))
        self.tab.on("pageerror", lambda error: self.faults.append(error))
        self.tab.on("console", lambda message: message.type != "error" or self.faults.append(message.text))
        self.start_again()

    def start_again(self):
        self.tab.goto(self.home)

    def wait(self):
        self.tab.wait_for_selector("main:not([data-busy])")

    def press(self, words, wait=True):
        with self.tab.expect_navigation():
            self.tab.get_by_role("button", name=words).click()
        if wait:
            self.wait()

    def upload(self, form, path):
        with self.tab.expect_navigation():
            self.tab.set_input_files(f"#{form}-form [name=file]", path)
        self.wait()

    def fill(self, form, **values):
        for name, value in values.items():
            control = self.tab.locator(f"#{form}-form [name={name}]")
            if control.is_hidden():
                self.tab.click(f"#{form}-form summary")
            control.fill(str(value))

    def find(self, aim, wait=True, **values):
        self.tab.get_by_role("radio", name=aim).check()
        self.fill("find", **values)
        self.press("Find the pools", wait)

    def tick(self, form, positive, unknown=()):
        for words, labels in (("positive", positive), ("no valid result", unknown)):
            for label in labels:
                legends = self.tab.eval_on_selector_all(
                    f"#{form}-form legend", "all => all.map(legend => legend.firstChild.data.trim())"
                )
                self.tab.locator(f"#{form}-form .ticks fieldset").nth(legends.index(label)).get_by_label(words).check()

    def download(self, section, words):
        """Into the working folder, under the name that the page gives it."""
        with self.tab.expect_download() as started:
            self.tab.locator(f"#{section}").get_by_role("link", name=words).first.click()
        started.value.save_as(path := Path(started.value.suggested_filename))
        return path

    def download_all(self, section):
        with zipfile.ZipFile(self.download(section, "Download all")) as archive:
            return {name: archive.read(name) for name in archive.namelist()}

    def text(self, selector):
        return " ".join(self.tab.inner_text(selector).split())

    def command(self, section, which=0):
        """The arguments of a command that the page shows."""
        program, *arguments = shlex.split(self.tab.locator(f"#{section} .command code").nth(which).inner_text())
        assert program == "fsep"
        return arguments
