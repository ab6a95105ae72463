from collections import Counter

import pytest
from pytest import approx

import brute
import fsep
from support import example


@pytest.mark.parametrize("options", [{"level": 40}, {"tests": 4, "time_limit": 6}, {}])
def test_simulation_agrees_with_enumeration(options):
    data = example("graph-20") | {"people": list(range(1, 21))}
    found, exact = fsep.design(data, **options), Counter()
    instance = fsep.load_instance(data)
    for members, chance in instance.outbreaks.items():
        diagnosis = fsep.decode(found, brute.positives(found.pools, infected := instance.labels(members)))
        errors = len(set(diagnosis.infected) ^ set(infected))
        exact.update(
            exact_rate=chance * (not errors),
            flagged_rate=chance * bool(diagnosis.retest),
            silent_error_rate=chance * (errors and not diagnosis.retest),
            expected_errors=chance * errors,
        )
    assert exact["expected_errors"] == approx(found.expected_errors)
    simulated = fsep.simulate(found, trials=40_000)
    for name, value in exact.items():
        low, high = simulated["intervals"][name]
        assert abs(simulated[name] - value) <= high - low
