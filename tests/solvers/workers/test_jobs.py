import fsep
from fsep.model.generate import subsets
from fsep_solvers.workers.jobs import stop_at_next_wait

HARD = subsets(40, 2)


def test_a_search_that_is_told_to_stop_keeps_a_valid_design():
    stop_at_next_wait()
    found = fsep.design(HARD, time_limit=800, workers=1)
    assert found.interrupted
    assert fsep.check(found).valid


def test_one_stop_ends_one_search():
    stop_at_next_wait()
    fsep.design(HARD, time_limit=800, workers=1)
    assert not fsep.design(subsets(7, 2), time_limit=800, workers=1).interrupted
