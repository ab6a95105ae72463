"""Draw docs/page.png: the page on its households example, cut down to the comparison and one lit plate."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

PICTURE = Path(__file__).parent.parent / "docs" / "page.png"
CUT = """
main { margin: 0; padding: 0.2rem 1rem; }
section { border: 0; padding: 0; }
section:not(#design, #bench), #design > :not(.headline, .costs), #bench > :not(.maps), .wide ~ .wide { display: none; }
.lamp { position: static; border: 0; }
#lit { height: auto; }
"""

command = [sys.executable, "-m", "fsep", "serve", "--no-browser", "--json"]
with subprocess.Popen(command, stdout=subprocess.PIPE) as server, sync_playwright() as playwright:
    try:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(bypass_csp=True, viewport={"width": 1000, "height": 900})
        page.set_default_timeout(300_000)
        page.goto(json.loads(server.stdout.readline())["address"])
        page.get_by_role("button", name="Households").click()
        page.get_by_role("button", name="Find the pools").click()
        page.get_by_role("radio", name="Pool 3", exact=True).check()
        page.evaluate("document.activeElement.blur()")
        page.add_style_tag(content=CUT)
        page.locator("main").screenshot(path=PICTURE)
    finally:
        server.terminate()
