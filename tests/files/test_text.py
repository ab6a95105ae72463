import lzma

import pytest

import fsep
from support import ROSTER


def test_another_packing_is_named_and_not_taken_for_a_code_page(load):
    with pytest.raises(fsep.InputError, match="packed with xz; unpack it first"):
        load(lzma.compress(ROSTER.encode()), "roster.csv.xz")
