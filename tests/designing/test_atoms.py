import fsep


def test_people_with_one_status_share_the_pools_between_them():
    data = {"sets": [[], ["a1", "a2"], ["b"], ["c"]]}
    found = fsep.design(data, max_splits=1)
    assert found.tests == 2 and found.sampled == ["a1", "a2", "b", "c"]
    assert fsep.design(data).sampled == ["a1", "b", "c"]
