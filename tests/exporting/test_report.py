"""The report in real Chromium, against the Python decoder."""

import itertools
import random

import pytest

import brute
import fsep
from support import dense_graph, example

LABELS = ["</script><script>window.hit=1</script>", "<img src=x onerror=window.hit=1>", "=SUM(A1)", "<!--", "a&b"]


CASES = {
    "level": (example("paper-10"), {"level": 2}),
    "crossing": (example("crossing"), {}),
    "errors": (example("paper-3"), {"errors": 1}),
    "labels": ({"sets": [[], *([label] for label in LABELS)]}, {}),
    "graph": (dense_graph([70, 20, 1]), {}),
    "introductions": (dense_graph([20, 2, 1]), {"introductions": 2}),
    "cover-free": (example("paper-10"), {"cover_free": True}),
    "spread": ({"spread": [{"p": 0.5, "clusters": [[1, 2, 3], [4, 5]]}]}, {}),
    "risk": (example("paper-10"), {"risk": 0.4}),
    "adopted": (example("paper-10"), {"matrix": [[1, 2, 3, 4, 5], [5, 6, 7, 8, 9]]}),
}
NAMING_NOBODY = ("risk", "adopted")


READ = """(positive) => {
  for (const box of document.querySelectorAll('#pools input'))
    if (box.checked !== positive.includes(+box.value)) box.click();
  if (!positive.length && !document.getElementById('none').checked) document.getElementById('none').click();
  const names = (id) => [...document.querySelectorAll(`#${id} span`)].map((span) => span.textContent);
  return [names('infected'), !document.querySelector('.unexplained'), names('retest'), names('not-cleared'),
    names('stray')];
}"""


@pytest.mark.parametrize("case", CASES)
def test_the_page_decodes_as_python_does(browser, case, tmp_path):
    data, options = CASES[case]
    design, page, events = fsep.design(data, **options), browser.new_page(), []
    fsep.export(design, tmp_path, format="html")
    page.on("request", lambda request: events.append(request.url))
    page.on("pageerror", events.append)
    page.goto(address := (tmp_path / "report.html").as_uri())
    assert page.inner_text("#answer") == "No results are entered."
    pools, rng = range(1, design.tests + 1), random.Random(0)
    if design.tests <= 9:
        results = [list(chosen) for size in range(design.tests + 1) for chosen in itertools.combinations(pools, size)]
    else:
        results = [rng.sample(pools, rng.randint(0, design.tests)) for _ in range(40)]
        results += [brute.positives(design.pools, rng.sample(design.people, rng.randint(1, 3))) for _ in range(60)]
    for positive in results:
        diagnosis = fsep.decode(design, positive)
        expected = [list(map(str, diagnosis.infected)), diagnosis.explained, list(map(str, diagnosis.retest))]
        strays = [design.pools[t - 1] for t in positive if set(design.pools[t - 1]).isdisjoint(diagnosis.not_cleared)]
        held = [who for who in design.people if len(strays) > design.question.errors and any(who in t for t in strays)]
        assert set(held) <= set(diagnosis.retest) and not (held and diagnosis.explained)
        if case in NAMING_NOBODY:
            expected = [[], not held, []]
        assert page.evaluate(READ, positive) == [*expected, list(map(str, diagnosis.not_cleared)), list(map(str, held))]
    assert events == [address] and page.evaluate("window.hit") is None
    assert "not a validated diagnostic device" in page.inner_text("body") and page.locator("svg").count() == 1


def test_a_negative_diagnosis_must_be_asked_for(browser, tmp_path):
    fsep.export(fsep.design(example("paper-3")), tmp_path, format="html")
    page = browser.new_page()
    page.goto((tmp_path / "report.html").as_uri())
    page.get_by_label("Pool 1").check()
    page.get_by_label("No pool is positive").check()
    assert page.inner_text("#infected").endswith("nobody.") and not page.get_by_label("Pool 1").is_checked()
    page.get_by_label("Pool 1").check()
    page.get_by_label("Pool 1").uncheck()
    assert page.inner_text("#answer") == "No results are entered."
