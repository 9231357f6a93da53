"""Reports in a real browser. Without Chromium these tests skip, but in CI they fail."""

import re

import pytest
from support import chromium

import plantsim
from plantsim.reports.page import to_html
from plantsim.reports.subjects import subject_of

PRINTED_WIDTH = 695  # px: A4 within the report's margins


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def opened(browser):
    """Opens a report. Afterwards, it must have logged nothing and asked for nothing but itself."""
    page, messages, requests, reports = browser.new_page(), [], [], []
    page.on("console", lambda message: messages.append(message.text))
    page.on("pageerror", lambda error: messages.append(str(error)))
    page.on("dialog", lambda dialog: (messages.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: requests.append(request.url))

    def open_report(folder, width):
        page.set_viewport_size({"width": width, "height": 800})
        reports.append((folder / "report.html").as_uri())
        page.goto(reports[-1])
        return page

    yield open_report
    page.close()
    assert messages == []
    assert [url for url in requests if not url.startswith("data:")] == reports


@pytest.mark.slow
def test_a_report_loads_alone_and_fits_a_desktop_a_phone_and_paper(opened, saved, name):
    for width in (1280, 360):
        page = opened(saved(name), width)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        scales = page.evaluate("[...document.images].map(image => image.width / image.naturalWidth)")
        assert scales and all(0.75 < scale < 1.3 for scale in scales)  # so 9 pt text stays legible
    page = opened(saved(name), PRINTED_WIDTH)
    page.emulate_media(media="print")
    page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
    # With Arial's widths nothing is too wide. With DejaVu's, the printer shrinks the page by up to a sixth.
    assert page.evaluate("document.documentElement.scrollWidth") <= 1.17 * PRINTED_WIDTH


def test_a_run_report_has_its_parts_and_prints(opened, saved):
    page = opened(saved("year"), 1280)
    later = "The plant's parts|Where the energy went|Yield|Hour by hour|Costs and cash flow|"
    later = (later + "What these figures rest on|All totals|Weather|Design").split("|")
    assert page.locator("h2").all_inner_texts() == ["Supply", "Money", "How sure this is", "Appendix", *later]
    assert page.locator("nav a").all_inner_texts() == later
    assert f"plantsim {plantsim.__version__}" in page.inner_text("header")
    page.click("text=Day by day")
    assert page.locator("details[open] tbody tr").count() == 365 + 1
    assert page.pdf().startswith(b"%PDF")


@pytest.mark.parametrize("name", ["year", "guesthouse", "clinic", "sized", "kinds", "two sites", "stopped"])
@pytest.mark.slow
def test_the_answer_takes_two_pages_and_fits_a_phone(opened, made, name, tmp_path):
    (tmp_path / "report.html").write_text(
        to_html(subject_of(made(name)).report(made(name))), encoding="utf-8"
    )
    page = opened(tmp_path, 360)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page = opened(tmp_path, 1280)
    page.evaluate("document.getElementById('appendix').remove()")
    for paper in ("A4", "Letter"):
        assert 1 <= len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) <= 2


def test_a_hostile_or_long_name_is_only_text(opened, tmp_path):
    name = "<script>alert(1)</script><img src=x onerror=alert(2)>" + "W" * 140
    plantsim.save(plantsim.point(plantsim.load_design("pv-module", {"name": name})), tmp_path)
    page = opened(tmp_path, 360)
    assert page.inner_text("h1") == name
    assert page.evaluate("document.scripts.length") == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
