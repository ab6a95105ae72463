import contextlib
import logging

import pytest

from fsep_solvers.workers.jobs import JobFailed
from fsep_solvers.workers.processes import Local


def test_what_a_job_logs_reaches_the_parent_once():
    heard, logger = [], logging.getLogger("fsep_solvers")
    with contextlib.closing(Local(2, heard.append)) as executor:
        jobs = [executor.submit("operator:call", logger.info, "compiling") for _ in range(4)]
        assert [job.result() for job in jobs] == [None] * 4
        with pytest.raises(JobFailed, match="ZeroDivisionError"):
            executor.submit("operator:truediv", 1, 0).result()
    assert heard == ["compiling"] and executor.notices == {"compiling"}
