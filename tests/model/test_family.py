import pytest

import fsep


def test_too_many_introductions_are_refused_before_listing():
    with pytest.raises(fsep.InputError, match="past the limit"):
        fsep.design({"formations": [{"p": 1, "clusters": [[i] for i in range(500)]}]}, introductions=5)
