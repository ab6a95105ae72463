import fsep


def test_a_false_estimate_is_contradicted(network, tmp_path):
    assert fsep.check(network)
    network.save(tmp_path / "d.json")
    weakened = fsep.load_design(tmp_path / "d.json")
    weakened.rows[:3] = [weakened.sampled_group[:20]] * 3
    weakened.stated = {}
    assert "exact rate is only" in fsep.check(weakened).reason
