import fsep
from support import example


def test_tree_detection():
    assert fsep.load_instance(example("paper-10")).is_tree
    assert not fsep.load_instance(example("crossing")).is_tree
