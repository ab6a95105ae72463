"""Standard error: warnings, and progress that is live on a terminal and occasional in a log."""

import logging
import shutil
import sys
import time

LOG_SECONDS = 5


class Console(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.live = sys.stderr.isatty()
        self.line = ""
        self.logged = time.monotonic()

    def clear(self) -> None:
        if self.line:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
            self.line = ""

    def say(self, message: str) -> None:
        self.clear()
        print(message, file=sys.stderr, flush=True)

    def emit(self, record: logging.LogRecord) -> None:
        self.say(f"fsep: {record.getMessage()}")

    def progress(self, line: str) -> None:
        if self.live and line != self.line:
            self.line = line
            print(f"\r\x1b[K{line[: shutil.get_terminal_size().columns - 1]}", end="", file=sys.stderr, flush=True)
        elif not self.live and time.monotonic() > self.logged + LOG_SECONDS:
            self.logged = time.monotonic()
            self.say(line)
