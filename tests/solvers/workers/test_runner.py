import math
import operator
import signal
from contextlib import closing
from types import SimpleNamespace

import pytest

from fsep_solvers.workers.jobs import Inline, stop_at_next_wait
from fsep_solvers.workers.processes import Local
from fsep_solvers.workers.runner import Runner, run


def test_a_job_is_drawn_in_the_light_of_the_last_result_and_an_error_ends_nothing():
    waiting, seen = [4], []

    def draw():
        return SimpleNamespace(function="operator:floordiv", args=(4, waiting.pop())) if waiting else None

    with closing(Local(1)) as executor:
        for ended in run(executor, draw, math.inf):
            for job, result, error in ended:
                seen.append(error.partition(":")[0] or result)
                waiting += {4: [0], 0: [2], 2: []}[job.args[1]]
    assert seen == [1, "ZeroDivisionError", 2]


def test_what_has_ended_is_kept_after_an_error_a_stop_or_the_deadline():
    warnings = []
    with closing(Local(1)) as executor:
        runner = Runner(executor, warnings.append)
        assert runner.map(operator.floordiv, [(4, 2), (4, 0), (4, 1)]) == {0: 2}
    assert "ZeroDivisionError" in runner.failure and len(warnings) == 1 and not runner.timed_out
    assert runner.map(abs, [(-1,)], deadline=0) == {} and runner.timed_out

    def calls():
        yield (-1,)
        stop_at_next_wait()
        yield (-2,)

    runner = Runner(Inline())
    assert runner.map(abs, calls()) == {0: 1} and runner.interrupted and runner.map(abs, [(-3,)]) == {}


def test_only_a_first_ctrl_c_is_held_back():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with Runner(Inline()) as runner:
            signal.raise_signal(signal.SIGINT)
            with pytest.raises(KeyboardInterrupt):
                signal.raise_signal(signal.SIGINT)
        assert runner.interrupted and Runner(Inline()).map(abs, [(-1,)]) == {0: 1}
        with Runner(Inline()):
            pass
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
