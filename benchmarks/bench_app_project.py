"""A school's project in Chromium: from the last tick to the results, and typing while the first start compiles."""

import shutil
import statistics
import tempfile
import time

from playwright.sync_api import Page, sync_playwright

import hpsim
from benchmarks.bench_app import serving
from benchmarks.timing import Figure
from hpsim.projects.drafting import USUAL_OPTIONS

OIL_M3 = 7.1, 6.5, 5.6, 3.9, 2.2, 0.8, 0.5, 0.8, 2.0, 3.8, 5.0, 6.2
KITS = "air", "boreholes", "ground-loop", "lake"
PATIENCE_MS = 600_000
ANSWERS = 9


def measure() -> list[Figure]:
    hpsim.compare("school", {"options.lake.kits": ["lake"]})  # compiles
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        context = browser.new_context(viewport={"width": 1366, "height": 768})
        context.set_default_timeout(PATIENCE_MS)
        figures = [*_results(context.new_page()), _first_start(context.new_page())]
        browser.close()
    return figures


def _results(page: Page) -> list[Figure]:
    """No option is ticked while the bills and prices are typed, and the four are then ticked without a pause."""
    with serving() as address:
        page.goto(address)
        _press(page, "new-project")
        page.fill("#ask-weather-place", "Umeå")
        page.keyboard.press("Tab")
        page.select_option("#ask-components-building-use", "school")
        _press(page, "step-4", *(f"kit-{kit}" for kit in USUAL_OPTIONS), "step-2", "monthly-0")
        page.keyboard.type("".join(f"{amount}\n" for amount in OIL_M3))
        page.wait_for_selector("#fit .chart .trace")
        _press(page, "step-3")
        for fuel, price in (("oil", "1.45"), ("electricity", "1.30")):
            page.fill(f"#ask-economics-{fuel}-price_per_kwh", price)
            page.keyboard.press("Tab")
        _press(page, "step-4")
        page.wait_for_selector("#warming", state="detached")
        ticked = time.perf_counter()
        page.evaluate(
            "ids => ids.forEach((id) => document.getElementById(id).click())", [*(f"kit-{kit}" for kit in KITS), "next"]
        )
        page.wait_for_function("() => document.querySelector('#ranking .draft, #ranking .sized')")
        first_s = time.perf_counter() - ticked
        page.wait_for_function(f"() => document.querySelectorAll('#ranking .sized').length === {len(KITS)}")
        all_s = time.perf_counter() - ticked
        page.close()
    return [
        Figure("a school: from the last tick to the first option's result, before sizing", "s", first_s, at_most=2),
        Figure("a school: from the last tick to four sized options", "s", all_s, at_most=10),
    ]


def _first_start(page: Page) -> Figure:
    with tempfile.TemporaryDirectory() as cache, serving(HPSIM_CACHE_DIR=cache) as address:
        page.goto(address)
        _press(page, "new-project")
        times_ms = []
        for number in range(ANSWERS):
            page.wait_for_timeout(1000)
            page.fill("#ask-report-client", name := f"Client {number}")
            typed = time.perf_counter()
            page.keyboard.press("Enter")
            page.wait_for_function("name => document.title.startsWith(name)", arg=name)
            times_ms.append(1e3 * (time.perf_counter() - typed))
        if not page.is_visible("#warming"):
            raise RuntimeError("The page does not say that it compiles.")
        page.close()
    return Figure(
        "first start: from a typed answer to its saving, while compiling, median", "ms", statistics.median(times_ms)
    )


def _press(page: Page, *names: str) -> None:
    for name in names:
        page.click(f"#{name}")
        page.wait_for_selector("body[data-busy=false]", state="attached")
