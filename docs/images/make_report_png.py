"""Remake report.png, the first pages of a real report. It needs Chromium and playwright."""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import plantsim

WIDTH = 1000  # px, of each column
FLAGS = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]

with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    plantsim.save(
        plantsim.simulate(plantsim.load_design("pv-ro", overlays="guesthouse"), "miami", draws=100), folder
    )
    browser = playwright.chromium.launch(
        executable_path=shutil.which("chromium"), args=[*FLAGS, "--disable-lcd-text"]
    )
    page = browser.new_page(viewport={"width": WIDTH, "height": 800})
    page.goto((Path(folder) / "report.html").as_uri())
    second, end = (
        round(page.get_by_role("heading", name=name, exact=True).bounding_box()["y"]) - 30
        for name in ("Money", "Appendix")
    )
    whole = Image.open(io.BytesIO(page.screenshot(full_page=True)))

height = max(second, end - second)
picture = Image.new("RGB", (2 * WIDTH + 6, height + 4), "#d9dfe6")
for column, (top, bottom) in enumerate(((0, second), (second, end))):
    sheet = Image.new("RGB", (WIDTH, height), "white")
    sheet.paste(whole.crop((0, top, WIDTH, bottom)))
    picture.paste(sheet, (2 + column * (WIDTH + 2), 2))
picture.save(Path(__file__).with_name("report.png"), optimize=True)
