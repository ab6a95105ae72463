import pytest

import fsep
from support import example


@pytest.mark.parametrize(
    "options",
    [
        {"risk": 0.1, "tests": 3},
        {"risk": 0.1, "errors": 1},
        {"level": 1, "introductions": 2},
        {"tests": 2, "engine": "sat"},
    ],
)
def test_unsupported_combinations_are_refused(options):
    with pytest.raises(fsep.InputError):
        fsep.design(example("paper-10"), **options)
