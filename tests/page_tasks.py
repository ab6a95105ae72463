"""Tasks that misbehave, for the page's child processes to import."""

import itertools
import os
import time

from fsep.model.errors import log


def warn_about(context, file):
    with context.scratch.holding(file) as folder:
        log.warning("%s holds %s", folder / file.name, (folder / file.name).read_text()[:20])
    print("a library's chatter", flush=True)
    return os.getpid()


def die(context):
    os._exit(9)


def fault(context):
    return 1 / 0


def hang(context):
    context.progress("asleep")
    time.sleep(3000)


def hang_in_c(context):
    """No other thread of the process gets to run."""
    context.progress("counting")
    sum(itertools.repeat(1))
