import fsep
from fsep.designing.effort import Effort
from support import pairs


def test_progress_ends_at_the_designs_own_figures():
    lines = []
    found = fsep.design(pairs(9), progress=lines.append, workers=1)
    assert lines[-1].standing == (found.tests, found.lower_bound)
    assert all(best >= found.tests >= bound for best, bound in (line.standing for line in lines))


def test_a_steps_bound_is_not_given_for_the_whole_search():
    lines = []
    effort = Effort(progress=lines.append)
    effort.part(1).report("a step", (9, 8))
    effort.report("the whole", (5, 3))
    assert [line.standing for line in lines] == [None, (5, 3)]
