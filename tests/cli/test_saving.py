import signal

import psutil
import pytest

import fsep
from processes import gone, saved
from support import dump, pairs, start, until

pytestmark = pytest.mark.usefixtures("scratch")


@pytest.mark.parametrize(("sent", "output"), [(signal.SIGINT, []), (signal.SIGTERM, ["-o", "i.design.json"])])
def test_an_interrupt_saves_the_best_design_even_after_a_solver_died(sent, output):
    run = start("design", dump("i.json", pairs(40)), "--time-limit", 500, "--checkpoint", "c", *output)
    until(lambda: len(saved("c").get("pools", [0] * 40)) < 20)
    psutil.Process(run.pid).children()[0].kill()
    until(lambda: "process died" in run.stderr.readline())
    children = psutil.Process(run.pid).children()
    run.send_signal(sent)
    _, err = run.communicate(timeout=60)
    assert run.returncode == 0 and "interrupted" in err and "Traceback" not in err and gone(children)
    assert fsep.check("i.design.json").tests < 20
