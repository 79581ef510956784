"""The app in Chromium, from the command to the first result and from a slider to new figures."""

import os
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Page, sync_playwright

import hpsim
from benchmarks.timing import HPSIM, Figure

KEY = "components.heat_pump.heat_kw"
TILE = "#tile-cost_per_kwh_delivered"
MOVES, QUICK_MOVES, FRAME_MS = 15, 50, 16
# Moves the slider through some values. Returns the ms from the last move until the page has painted the wanted cost,
# or any new cost if none is given.
MOVE = """async ([key, tile, values, frame_ms, wanted]) => {
    const slider = document.getElementById(`slider-${key}`);
    const cost = () => Number(document.querySelector(tile).dataset.exact);
    const before = cost();
    let moved;
    for (const [number, value] of values.entries()) {
        if (number) await new Promise((resume) => setTimeout(resume, frame_ms));
        slider.value = value;
        moved = performance.now();
        slider.dispatchEvent(new Event("input", { bubbles: true }));
    }
    const isShown = () => (wanted === null ? cost() !== before : Math.abs(cost() / wanted - 1) < 1e-12);
    while (!isShown()) {
        if (performance.now() - moved > 60_000) throw new Error("The result of the last move never came.");
        await new Promise(requestAnimationFrame);
    }
    await new Promise(requestAnimationFrame);
    return performance.now() - moved;
}"""


def measure() -> list[Figure]:
    figures = []
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        for name in ("flats-air", "ice-store-today"):
            figures += _figures(browser.new_page(viewport={"width": 1366, "height": 768}), name)
        browser.close()
    return figures


def _figures(page: Page, name: str) -> list[Figure]:
    quick_kw = list(range(100, 100 + QUICK_MOVES))
    last_cost = hpsim.run(hpsim.load(name, {KEY: quick_kw[-1]})).summary["cost_per_kwh_delivered"]  # and compiles
    started = time.perf_counter()
    with serving(name) as address:
        page.goto(address)
        page.wait_for_selector(TILE)
        first_s = time.perf_counter() - started
        page.click("#part-heat_pump")
        page.wait_for_selector(".chart .trace")
        moves_ms = [_move(page, [50 + 2 * number + 1]) for number in range(MOVES)]
        behind_ms = _move(page, quick_kw, last_cost)
        page.close()
    return [
        Figure(f"{name}: from the command to the first result, with the browser open", "s", first_s, at_most=5),
        Figure(f"{name}: from a slider's move to new figures, median", "ms", statistics.median(moves_ms), at_most=300),
        # Without a queue, the last move waits for at most one other run, and then has its own.
        Figure(f"{name}: from the last of fifty quick moves to its result", "ms", behind_ms, at_most=600),
    ]


def _move(page: Page, values: list[int], wanted: float | None = None) -> float:
    """Wait until the figures and the charts of the move before are drawn, and time the next."""
    page.wait_for_selector("body[data-busy=false]", state="attached")
    page.evaluate("new Promise((resume) => requestAnimationFrame(() => requestIdleCallback(resume)))")
    return page.evaluate(MOVE, [KEY, TILE, values, FRAME_MS, wanted])


@contextmanager
def serving(*arguments: str, **environment: str) -> Iterator[str]:
    """Start the app with an empty data folder, and give its address."""
    command, pipes = (
        [*HPSIM, "app", *arguments, "--no-browser"],
        {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL},
    )
    with (
        tempfile.TemporaryDirectory() as data,
        subprocess.Popen(
            command, text=True, env=os.environ | environment | {"HPSIM_DATA_DIR": data}, **pipes
        ) as server,
    ):
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()
