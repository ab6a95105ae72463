import fsep


def test_one_and_quoted_one_are_one_person():
    assert fsep.load_instance({"sets": [[1], ["1"], ["1", 2]]}).to_dict() == {"people": [1, 2], "sets": [[1], [1, 2]]}
