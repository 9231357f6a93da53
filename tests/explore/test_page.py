"""The command's own server, and its page in a real browser."""

import html
import http.client
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import zipfile
from urllib.parse import urlsplit

import pandas as pd
import pytest
from support import chromium

import plantsim
from plantsim.cli import main
from plantsim.explore.uploads import LIMIT_BYTES
from plantsim.reports.subjects import headline, subject_of
from plantsim.weather.sources import built_in_file

NAME = "</script><script>alert(1)</script><img src=x onerror=alert(2)>`${alert(3)}`{{7*7}}"
OPENED = ["pv-ro", "--with", "guesthouse", "--set", f"name={NAME}"]
PATIENCE_MS = 180_000  # Only a test that fails waits this long.
HANDSHAKE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@pytest.fixture(scope="module")
def temporary(tmp_path_factory):
    """The server's folder for temporary files."""
    return tmp_path_factory.mktemp("temporary")


@pytest.fixture(scope="module")
def address(tmp_path_factory, temporary):
    """Afterwards, Ctrl-C must end the server quietly, and it must have left no file behind."""
    folder, log = tmp_path_factory.mktemp("server"), tmp_path_factory.mktemp("log") / "errors"
    command = [sys.executable, "-m", "plantsim", "explore", *OPENED, "--no-browser"]
    options = {"cwd": folder, "env": os.environ | {"TMPDIR": str(temporary)}, "text": True}
    with (
        log.open("w") as errors,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, **options) as server,
    ):
        try:
            found = re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())
            assert found, log.read_text()
            yield found[0]
            server.send_signal(signal.SIGINT)
            assert server.wait(60) == 0
        finally:
            server.kill()
    assert "Traceback" not in log.read_text(), log.read_text()
    assert not list(folder.iterdir())


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def page(browser, address):
    """Afterwards, it must have logged nothing and asked nothing of another host."""
    page, messages, requests = browser.new_page(), [], []
    page.set_default_timeout(PATIENCE_MS)
    page.on("console", lambda message: messages.append(message.text))
    page.on("pageerror", lambda error: messages.append(str(error)))
    page.on("dialog", lambda dialog: (messages.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: requests.append(request.url))
    page.on("websocket", lambda socket: requests.append(socket.url))
    page.on("filechooser", lambda _: None)  # Playwright starts to catch these some time after it is asked to.
    assert page.goto(address).ok
    page.wait_for_function("window.did_handshake")
    yield page
    page.close()
    assert messages == []
    hosts = {urlsplit(url.removeprefix("blob:")).netloc for url in requests if not url.startswith("data:")}
    assert hosts == {urlsplit(address).netloc}


def expect(page, selector):
    from playwright import sync_api

    sync_api.expect.set_options(timeout=PATIENCE_MS)
    return sync_api.expect(page.locator(selector).first)


def shows(page, selector, text):
    expect(page, selector).to_contain_text(text)


def holds(page, key, text):
    expect(page, f'[data-key="{key}"] input').to_have_value(text)


def shows_result(page, result):
    """The sentence and the figures are the report's."""
    for tile in headline.tiles(result):
        expect(page, f'.tile[data-name="{tile.name}"] .value').to_have_text(tile.value)
    expect(page, ".answer").to_have_text(subject_of(result).brief(result).answer)


def choose(page, place, name):
    page.locator(f'[data-choice="{place}"] > .entry .q-select').click()
    page.locator(".q-menu .option").get_by_text(name, exact=True).click()
    page.wait_for_selector(".q-menu", state="detached")
    expect(page, f'[data-choice="{place}"] .q-field__native').to_have_text(name)


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def enter(page, key, text):
    box = page.locator(f'[data-key="{key}"] input').first
    box.fill(text)
    box.press("Enter")


def upload(page, place, name, content):
    entry = page.locator(f':is([data-choice="{place}"], [data-key="{place}"]) > .entry')
    entry.locator("input[type=file]").wait_for(state="attached")
    # A click can miss while a table is still sliding open.
    page.wait_for_function("!document.getAnimations().some(each => each.transitionProperty == 'height')")
    with page.expect_file_chooser() as chooser:
        entry.locator("> button").click()
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})


def download(page, button, folder):
    with page.expect_download() as found:
        click(page, button)
    found.value.save_as(path := folder / found.value.suggested_filename)
    return path


@pytest.fixture
def command(capsys):
    def summary(*arguments):
        with pytest.raises(SystemExit, match="0"):
            main(["run", *map(str, arguments), "--json"])
        return json.loads(capsys.readouterr().out)

    return summary


def opened(changes=None, weather=None):
    design = plantsim.load_design("pv-ro", {"name": NAME, **(changes or {})}, overlays="guesthouse")
    return plantsim.simulate(design, weather)


def tables_in(path):
    with zipfile.ZipFile(path) as archive:
        return {name: pd.read_csv(archive.open(name)) for name in archive.namelist()}


@pytest.mark.slow
def test_from_a_sites_own_files_to_a_sized_plant_and_its_report(page, command, tmp_path):
    weather = shutil.copy(built_in_file("greensboro"), tmp_path / "my site.csv")
    upload(page, "weather", weather.name, weather.read_bytes())
    shows(page, '[data-choice="weather"] .facts', "GREENSBORO")
    hours = pd.date_range("2025-01-01", "2025-12-31 23:00", freq="h", name="time")
    meters = pd.DataFrame({"A (kWh)": 1.0, "B (kWh)": [2.0, 4.0] * 4380}, hours)
    upload(page, "load", "meters.csv", meters.to_csv().encode())
    shows(page, '[data-choice="load"] .message', "do not say which of the 2 columns")
    click(page, "B (kWh)")
    shows(page, '[data-choice="load"] .facts', re.compile(r"B \(kWh\).*365 days.*72 kWh"))
    enter(page, "demand.water_l_day", "640")
    enter(page, "costs.electricity_per_kwh", "0.37")
    enter(page, "battery.kwh", "33")

    choose(page, "design", "pv-module")
    shows(page, ".name", "pv-module")
    shows(page, ".dropped", "battery capacity")
    holds(page, "battery.kwh", "0")
    enter(page, "battery.kwh", "5")
    click(page, "Hold Battery capacity (kWh)")
    click(page, "Find the best sizes")
    shows(page, ".sizing", "kWp of PV")
    site = {"demand.electricity_kwh_day": 72, "demand.water_l_day": 640, "costs.electricity_per_kwh": 0.37}
    for key, value in {**site, "battery.kwh": 5}.items():
        holds(page, key, str(value))

    path = download(page, "Design file of this design", tmp_path)
    again = plantsim.simulate(path)
    design, figures = again.design, command(path)
    assert (design.demand.water_l_day, design.costs.electricity_per_kwh, design.battery.kwh) == (640, 0.37, 5)
    assert design.array.panels > 10
    assert (figures["load_kwh"], again.weather.site.latitude) == pytest.approx((72 * 365, 36.1))
    shows_result(page, again)
    holds(page, "array.panels", str(design.array.panels))
    sizing = tables_in(download(page, "Tables of the sizing", tmp_path))["sizing.csv"].set_index("design")
    for name in ("lifetime_cost", "capital_cost", "import_kwh"):
        assert sizing.loc["pv-module", name] == pytest.approx(figures[name], rel=1e-9)
    report = text_of(download(page, "Report of this design", tmp_path))
    assert page.inner_text(".answer") in report
    assert page.locator(".sizing .paragraph").first.inner_text() in text_of(
        download(page, "Report of the sizing", tmp_path)
    )

    enter(page, "costs.electricity_per_kwh", "0.2")
    expect(page, ".sizing").to_have_css("opacity", "0.4")
    expect(page, '[aria-label="Report of the sizing"]').to_be_disabled()


def text_of(report):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", report.read_text(encoding="utf-8"))).split())


@pytest.mark.slow
def test_a_search_is_cancelled_by_its_button_and_by_a_change(page):
    """The search of a concentrator is the longest, and outlasts a click on any machine."""
    choose(page, "design", "lcpv-still")
    shows(page, ".name", "lcpv-still")
    rows = page.input_value('[data-key="array.rows"] input')
    click(page, "Find the best sizes")
    shows(page, ".progress", re.compile(r"[1-9]\d? %"))
    click(page, "Cancel")
    expect(page, ".search .note").to_have_text("The search was cancelled.")
    click(page, "Find the best sizes")
    expect(page, ".progress").to_be_visible()
    enter(page, "costs.water_per_l", "0.02")
    shows(page, ".search .note", "since an input changed")
    holds(page, "array.rows", rows)
    expect(page, ".sizing").to_be_hidden()


@pytest.mark.slow
def test_a_slider_moves_one_of_two_designs_that_stand_side_by_side(page, tmp_path):
    shows_result(page, first := opened())
    click(page, "Pin to compare")
    expect(page, ".side-by-side").to_be_visible()
    page.locator('.size[data-key="array.panels"]').scroll_into_view_if_needed()
    slider = page.locator('.size[data-key="array.panels"] .q-slider').bounding_box()
    page.mouse.move(slider["x"] + slider["width"] / 4, middle := slider["y"] + slider["height"] / 2)
    page.mouse.down()
    page.mouse.move(slider["x"] + slider["width"] + 5, middle, steps=15)
    page.mouse.up()
    shows_result(page, slid := opened({"array.panels": 80}))
    before, now = (each.summary["capital_cost"] for each in (first, slid))
    cells = [
        next(x.value for x in headline.tiles(each) if x.name == "capital_cost") for each in (first, slid)
    ]
    change = re.escape(f"{100 * (now / before - 1):+.0f} %" if now < 2 * before else f"× {now / before:.1f}")
    shows(page, '[data-row="capital_cost"]', re.compile(rf"{cells[0]} USD\s*{cells[1]} USD\s*{change}"))
    shows(page, ".side-by-side .keys", re.compile(r"^Number of panels\s*20\s*80$"))
    both = tables_in(download(page, "Tables of the comparison", tmp_path))["compare.csv"]
    assert [*both["capital_cost"]] == pytest.approx([before, now])
    for button, result in (("Tables of the pinned design", first), ("Tables of this design", slid)):
        hourly = tables_in(download(page, button, tmp_path))["hourly.csv"]
        assert hourly["import_kwh"].sum() == pytest.approx(result.summary["import_kwh"])
    assert f"{NAME} (pinned)" in text_of(download(page, "Report of the comparison", tmp_path))


def test_an_error_stands_at_its_own_control_and_greys_the_results(page):
    enter(page, "array.panels", "-3")
    shows(page, '[data-key="array.panels"] .message', "-3 cannot be used")
    shows(page, ".banner", "out of date")
    expect(page, ".summary").to_have_css("opacity", "0.4")
    expect(page, '[aria-label="Report of this design"]').to_be_disabled()
    shows_result(page, opened())

    sun = pd.DataFrame({"ghi": ([0] * 8 + [300] * 8 + [0] * 8) * 2})
    sun.index = pd.date_range("2025-03-17", periods=48, freq="h", name="time")
    upload(page, "weather", "roof.csv", sun.to_csv().encode())
    shows(page, '[data-choice="weather"] .message', "roof.csv lacks")
    enter(page, "array.panels", "3")
    expect(page, '[data-key="array.panels"] .message').to_be_hidden()
    assert page.locator(".message").count() == 1
    enter(page, "weather.site", "25.8,-80.3,-5")
    enter(page, "weather.temp_air", "20")
    shows(page, ".summary .weather", "roof.csv")
    expect(page, ".summary").to_have_css("opacity", "1")
    assert page.locator(".message, .banner:visible").count() == 0
    click(page, "Find the best sizes")
    shows(page, ".search .message", "a whole year")


def test_a_run_sends_nothing_to_a_box_that_has_not_changed(page):
    """The browser would replace what someone is typing with the server's older text."""
    frames = []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda frame: frames.append(frame)))
    page.reload()
    page.wait_for_function("window.did_handshake")
    enter(page, "array.panels", "21")
    shows_result(page, opened({"array.panels": 21}))
    assert frames and not any("updateValue" in each or "Electricity price" in each for each in frames)


@pytest.mark.slow
def test_any_key_can_be_typed_or_uploaded_in_its_table(page):
    page.get_by_text("Demand", exact=True).click()
    upload(page, "demand.water_profile", "use.csv", b"2\n4\n" * 4380)
    holds(page, "demand.water_l_day", "72")
    enter(page, "demand.set_temp_c", "60")
    changes = {"demand.water_profile": [2, 4] * 4380, "demand.water_l_day": 72, "demand.set_temp_c": 60}
    shows_result(page, opened(changes))


def test_a_large_upload_never_reaches_the_disk(page, temporary):
    content, before = built_in_file("greensboro").read_bytes(), temporary.stat().st_mtime_ns
    assert len(content) > 1.5e6
    upload(page, "weather", "site.csv", content)
    shows(page, ".summary .weather", "site.csv")
    assert temporary.stat().st_mtime_ns == before


@pytest.mark.slow
def test_the_week_moves_and_keeps_its_zoom(page):
    shows(page, ".week svg", "7 Jan")
    page.locator(".week svg").scroll_into_view_if_needed()
    box = page.locator(".week svg").bounding_box()
    page.mouse.move(box["x"] + box["width"] - 16, bar := box["y"] + box["height"] - 28)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 4, bar, steps=3)
    page.mouse.up()
    shows(page, ".week svg", ":00")
    page.locator(".week-choice [tabindex='0']").press("End")
    shows(page, ".week .caption", "25 Dec to 31 Dec")
    shows(page, ".week svg", "26 Dec")
    assert "31 Dec" not in page.text_content(".week svg")


@pytest.mark.slow
def test_names_stay_text_and_the_page_fits_a_phone(page, tmp_path):
    assert page.inner_text(".name") == NAME
    upload(page, "design", "<img src=x onerror=alert(4)>.toml", b'base = "/<b>.toml"')
    shows(page, '[data-choice="design"] .message', "'/<b>.toml' is not a built-in design")
    text = f"base = 'pv-module'\ndescription = '{NAME}'\nweather = {{source = 'miami', days = 2}}"
    upload(page, "design", "<img src=x onerror=alert(4)>.toml", text.encode())
    shows(page, ".name", "<img src=x onerror=alert(4)>")
    shows(page, ".summary", NAME)
    page.locator('[data-choice="design"] .q-select').click()
    shows(page, ".q-menu", "<img src=x onerror=alert(4)>.toml")
    shows(page, ".q-menu", NAME)
    page.keyboard.press("Escape")
    click(page, "Pin to compare")
    shows(page, ".side-by-side", "Pinned: <img src=x onerror=alert(4)>")
    heading = "<img src=x onerror=alert(5)>{{7*7}}"
    rows = "".join(f"2025-03-17 {hour:02}:00,1,2\n" for hour in range(24))
    upload(page, "load", "<b>.csv", f"time,{heading},other\n{rows}".encode())
    shows(page, ".suggestions button", heading)
    choose(page, "load", "daytime")
    report = download(page, "Report of this design", tmp_path).read_text(encoding="utf-8")
    assert "&lt;img src=x onerror=alert(4)&gt;" in report
    assert "<script" not in report
    assert page.locator("#app img, #app script, #app b").count() == 0
    page.set_viewport_size({"width": 360, "height": 800})
    page.wait_for_function("document.documentElement.scrollWidth <= 360")


def test_an_upload_past_the_limit_is_refused_in_the_page(page, tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(LIMIT_BYTES + 1)
    page.set_input_files('[data-choice="weather"] input[type=file]', tmp_path / "large.csv")
    shows(page, '[data-choice="weather"] .message', "larger than the limit of 50 MB")


def status(address, headers, path="/", method="GET"):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=60)
    try:
        connection.request(method, path, headers=headers)
        return connection.getresponse().status
    finally:
        connection.close()


@pytest.mark.parametrize(
    ("path", "headers", "passed"),
    [("/", {}, 200), ("/_nicegui_ws/socket.io/?EIO=4&transport=websocket", HANDSHAKE, 101)],
    ids=["http", "websocket"],
)
def test_a_foreign_host_or_origin_is_refused(address, path, headers, passed):
    port = urlsplit(address).port
    for own in (f"127.0.0.1:{port}", f"localhost:{port}"):
        assert status(address, headers | {"Host": own, "Origin": f"http://{own}"}, path) == passed
    for foreign in (f"other.invalid:{port}", f"localhost.invalid:{port}", f"127.0.0.1:{port - 1}"):
        assert status(address, headers | {"Host": foreign}, path) == 403
        assert status(address, headers | {"Origin": f"http://{foreign}"}, path) == 403
        assert status(address, headers | {"Host": foreign, "Origin": f"http://{foreign}"}, path) == 403
    assert status(address, headers | {"Origin": "null"}, path) == 403


def test_the_server_refuses_a_long_body_before_it_is_sent(address):
    assert status(address, {"Content-Length": str(2 * LIMIT_BYTES)}, method="POST") == 413
    assert status(address, {"Transfer-Encoding": "chunked"}, method="POST") == 411


def test_a_port_in_use_is_named(address, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["explore", "--no-browser", "--port", str(port := urlsplit(address).port)])
    assert f"--port {port} cannot be used" in capsys.readouterr().err
