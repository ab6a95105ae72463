import pytest

from fsep.model.quality import Tally, impossible


def quality(sampled=True):
    tally = Tally(sampled)
    for weight, errors, flagged in [(80, 0, False), (10, 0, True), (6, 2, True), (4, 3, False)]:
        tally.add(weight, errors, flagged)
    return tally.quality()


def test_a_tally():
    found = quality()
    assert list(found.values())[:7] == ["sampled", 100, 0.9, 0.16, 0.06, 0.04, 0.24]
    assert found["intervals"]["exact_rate"] == pytest.approx([0.8256, 0.9448], abs=1e-4)
    assert not impossible(found, 5) and not impossible(quality(sampled=False), 5)


@pytest.mark.parametrize(
    ("figure", "value", "interval", "reason"),
    [
        ("trials", None, None, "trials"),
        ("trials", 0, None, "trials"),
        ("method", "exact", None, "trials"),
        ("flagged_rate", 1.5, [1.5, 1.5], "between 0 and 1"),
        ("flagged_rate", float("nan"), None, "between 0 and 1"),
        ("expected_errors", 10**400, None, "between 0 and 5"),
        ("flagged_rate", 0.16, [0.2, 0.3], "does not hold"),
        ("flagged_rate", 0.16, [0.0, 0.1], "does not hold"),
        ("flagged_rate", 0.16, [float("nan"), 1], "out of range"),
        ("expected_errors", 0.24, [0, float("inf")], "out of range"),
        ("exact_rate", 0.91, None, "add up"),
        ("flagged_rate", 0.05, [0, 1], "more errors are flagged"),
    ],
)
def test_impossible_figures(figure, value, interval, reason):
    found = quality() | {figure: value}
    if interval:
        found["intervals"][figure] = interval
    assert reason in impossible(found, 5)


def test_samples_add_up():
    whole, first, second = (Tally(sampled=True) for _ in range(3))
    for part, outbreaks in ((first, (90, 0, False)), (first, (3, 2, True)), (second, (7, 5, False))):
        part.add(*outbreaks)
        whole.add(*outbreaks)
    assert first + second == whole
