"""Everything fsep raises on purpose, and the logger that takes its warnings."""

import logging

log = logging.getLogger("fsep")


class FsepError(Exception):
    """The root of fsep's errors. The message is written for the user."""


class InputError(FsepError, ValueError):
    """A file, an instance or an option is wrong. The command line exits with 2."""


class LimitsError(FsepError):
    """No design can meet the lab's limits. The command line exits with 1."""
