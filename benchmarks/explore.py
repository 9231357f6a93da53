"""How soon a change shows in the page of `plantsim explore`, against the simulation alone.

    python benchmarks/explore.py

It needs the `test` extra and `chromium`. A step is timed in the browser, from a key press on the first
slider to the frame after the one with the new figures and charts. A drag is timed from its last movement.
Exits 1 if the median step or drag takes more than 0.3 s.
"""

import re
import shutil
import statistics
import subprocess
import sys
import time

from playwright.sync_api import Page, sync_playwright

import plantsim

CASES = {"lcpv-new": [], "pv-ro": ["guesthouse"]}
STEPS, DRAGS, LIMIT_S = 15, 5, 0.3
WATCH = """() => {
    const ask = () => window.asked = performance.now(), show = () => window.shown = performance.now();
    for (const name of ["keydown", "mousemove"]) addEventListener(name, ask, true);
    const drawn = () => requestAnimationFrame(() => requestAnimationFrame(show));
    new MutationObserver(drawn).observe(document.querySelector(".tiles"), {childList: true, subtree: true});
}"""


def waited(page: Page) -> float:
    """Seconds from the last input to the last result, once the page has been still for a second."""
    page.wait_for_function("shown > asked && performance.now() - shown > 1000", polling=200)
    return page.evaluate("shown - asked") / 1000


def in_the_page(page: Page) -> tuple[list[float], list[float]]:
    page.wait_for_function("window.did_handshake")
    page.evaluate(WATCH)
    page.evaluate("window.shown = 0")
    slider, steps, drags = page.locator(".size .q-slider").first, [], []
    for _ in range(STEPS + 1):
        slider.locator("[tabindex='0']").or_(slider.and_(page.locator("[tabindex='0']"))).press("ArrowRight")
        steps.append(waited(page))
        if len(steps) % 8 == 0:
            slider.click(position={"x": 30, "y": 14})
            waited(page)
    box = slider.bounding_box()
    middle = box["y"] + box["height"] / 2
    for _ in range(DRAGS):
        page.mouse.move(box["x"] + 5, middle)
        page.mouse.down()
        for share in (*range(5, 60, 2), 80):
            page.mouse.move(box["x"] + box["width"] * share / 100, middle)
            time.sleep(0.015)
        page.mouse.up()
        drags.append(waited(page))
    return steps[1:], drags


def alone(name: str, needs: list[str]) -> float:
    design, weather, times = plantsim.load_design(name, overlays=needs), plantsim.read_weather("miami"), []
    for _ in range(6):
        start = time.perf_counter()
        plantsim.simulate(design, weather)
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def main() -> int:
    slowest = 0.0
    print(f"{'A year in Miami':22}{'simulate':>10}{'step':>8}{'slowest':>9}{'drag':>8}{'step/simulate':>15}")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        for name, needs in CASES.items():
            run = alone(name, needs)
            command = [sys.executable, "-m", "plantsim", "explore", name, "--no-browser"]
            command += ["--set=weather.source=miami", *(f"--with={each}" for each in needs)]
            with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
                try:
                    page = browser.new_page(viewport={"width": 1400, "height": 900})
                    page.goto(re.search(r"http\S+", server.stdout.readline())[0])
                    steps, drags = in_the_page(page)
                    page.close()
                finally:
                    server.terminate()
            step, drag, title = statistics.median(steps), statistics.median(drags), ", ".join([name, *needs])
            print(f"{title:22}{run:8.3f} s{step:6.2f} s{max(steps):7.2f} s{drag:6.2f} s{step / run:15.1f}")
            slowest = max(slowest, step, drag)
    return int(slowest > LIMIT_S)


if __name__ == "__main__":
    sys.exit(main())
