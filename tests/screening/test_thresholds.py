import random

import numpy as np
import pytest

from batch_cases import by_hand, homes, random_pools
from fsep.model.retesting import RetestRule
from fsep.screening.batches import draw
from fsep.screening.procedure import Procedure, setting_of
from fsep.screening.thresholds import THRESHOLDS, try_rules


@pytest.mark.parametrize("step", [0, 200, 280, 340, len(THRESHOLDS) - 1])
def test_a_threshold_is_judged_by_the_list_that_it_really_gives(step):
    data = homes([3] * 10)
    pools = random_pools(data["people"][:-1], 9, 2, random.Random(step))
    design = by_hand(data, pools, prevalence=0.04, sensitivity=0.9, specificity=0.97)
    setting = setting_of(design.problem)
    trial = try_rules(setting, design.rows, [], 0.1, setting.infection, 500, [3])

    procedure = Procedure(setting, design.rows, RetestRule(threshold=THRESHOLDS[step]))
    (batches,) = draw(setting.infection, 500, [3])
    listed = procedure.first_list(batches.results(procedure))
    assert trial.retests[step] == np.sum(listed)
    assert list(trial.missed[:2, step]) == [np.sum(batches.infected & ~listed), np.sum(batches.infected)]
