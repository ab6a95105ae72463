import pytest

import fsep
from fsep.checker.limits import broken_limit
from fsep.model.problem import Problem
from fsep.model.question import Question

POOLS = [(0, 1), (0, 1, 2), (1,)]


@pytest.mark.parametrize(
    ("limits", "reason"),
    [
        ({}, ""),
        ({"max_pool": 3, "max_splits": 3}, ""),
        ({"max_pool": 2}, "pool 2 holds 3 samples, past --max-pool 2"),
        ({"max_splits": 2}, "bo is in 3 pools, past --max-splits 2"),
    ],
)
def test_a_limit_may_be_reached_and_not_passed(limits, reason):
    instance = fsep.load_instance({"sets": [["ann"], ["bo"], ["cy"]]})
    assert broken_limit(Problem(instance, Question(**limits)), POOLS) == reason
