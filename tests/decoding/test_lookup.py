import brute
import fsep


def test_unknown_pools_are_not_negative():
    found = fsep.design({"sets": [[], ["a"], ["b"], ["a", "b"]]})
    (a,), (b,) = (brute.positives(found.pools, [name]) for name in "ab")
    diagnosis = fsep.decode(found, [a], unknown=[b])
    assert (diagnosis.explained, diagnosis.infected, diagnosis.retest) == (False, ["a"], ["b"])
    chain = fsep.design({"sets": [[], ["a"], ["a", "b"]]})
    (only_b,) = set(brute.positives(chain.pools, "b")) - set(brute.positives(chain.pools, "a"))
    assert fsep.decode(chain, [only_b], unknown=[3 - only_b]).infected == ["a", "b"]
