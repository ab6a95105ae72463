import gzip
import json

import pytest

import fsep
from support import ROSTER


@pytest.mark.parametrize(
    ("what", "content"),
    [
        ("bytes in a file", ROSTER * 3),
        ("bytes once unpacked", gzip.compress(b" " * 1000, mtime=0)),
        ("people", json.dumps({"sets": [list(range(101))]})),
        ("candidate sets", json.dumps({"sets": [[i] for i in range(101)]})),
        ("cells in a table", "id,a\n" + "".join(f"{i},1\n" for i in range(101))),
    ],
)
def test_limits_on_size(load, monkeypatch, what, content):
    monkeypatch.setitem(fsep.model.sizes.LIMITS, what, 100)
    with pytest.raises(fsep.InputError, match=f"past the limit of 100 {what}"):
        load(content)
