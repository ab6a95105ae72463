import itertools

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import brute
import fsep
from fsep.checker.certificates import refutes
from fsep.designing.bounds import RULES, proposals
from fsep.model.problem import Problem
from fsep.model.question import Question


@settings(
    derandomize=True, deadline=None, max_examples=200, database=None, suppress_health_check=[HealthCheck.too_slow]
)
@given(
    st.sets(st.frozensets(st.integers(1, 5)), min_size=2, max_size=12),
    st.sampled_from([{}, {}, {"max_pool": 1}, {"max_pool": 2}, {"max_splits": 1}, {"max_splits": 2}, {"errors": 1}]),
)
def test_no_rule_exceeds_the_minimum(sets, limits):
    sets = {s & {1, 2, 3} for s in sets} if "errors" in limits else sets
    instance, question = fsep.load_instance({"people": range(1, 6), "sets": list(sets)}), Question(**limits)
    least, problem = brute.minimum(sets, **limits), Problem(instance, question)
    for short in proposals(problem, RULES, 100):
        assert short.lower_bound <= least
        assert not refutes(problem, short.certificate, least)
        for low, high in itertools.product(range(least + 1), repeat=2) if "low" in short.certificate else ():
            assert not refutes(problem, short.certificate | {"low": low, "high": high}, least)
