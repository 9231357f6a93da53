"""Names stay text wherever they are shown."""

import base64
import csv
import json
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import openpyxl
import pytest

import plantsim
from plantsim.reports.terminal import show

# Each name, and how it should read.
NAMES = {
    '<script>alert("x")</script>': None,
    "=SUM(A1)": None,
    "[red]x[/red] :sun:": None,
    "$x_{ $\\frac": None,
    "_a\x1b[31m\x00\r\n\u202eb": "_a [31m    b",
    "太阳能 Ηλιος شمس": None,
}


class Document(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts, self.pictures = set(), [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "img":
            self.pictures.append(
                ElementTree.fromstring(base64.b64decode(dict(attributes)["src"].split(",")[1]))
            )

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture(scope="module")
def compared(made_weather, tmp_path_factory):
    designs = [plantsim.load_design("pv-module", {"name": name}) for name in NAMES]
    comparison, folder = plantsim.compare(designs, made_weather(1)), tmp_path_factory.mktemp("names")
    plantsim.save(comparison, folder, xlsx=True)
    return comparison, folder


@pytest.fixture(params=NAMES, ids=["html", "formula", "markup", "maths", "control", "scripts"])
def text(request):
    return request.param, NAMES[request.param] or request.param


def test_in_html_and_its_figures(compared, text):
    page = Document((compared[1] / "report.html").read_text(encoding="utf-8"))
    assert "script" not in page.tags and text[1] in page.texts
    assert text[1] in [label.strip() for label in page.pictures[0].itertext()]


def test_in_csv(compared, text):
    for table in ("compare", "daily"):
        with (compared[1] / f"{table}.csv").open(encoding="utf-8", newline="") as file:
            names = [row["design"] for row in csv.DictReader(file)]
        assert ("'" + text[1] if text[1].startswith("=") else text[1]) in names


def test_in_the_workbook(compared, text):
    book = openpyxl.load_workbook(compared[1] / "results.xlsx")
    assert {cell.value: cell.data_type for cell in book["compare"]["A"]}[text[1]] == "s"
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def test_in_json(compared, text):
    assert text[0] in [row["design"] for row in json.loads((compared[1] / "summary.json").read_text())]


def test_in_the_terminal(compared, text, capsys, monkeypatch):
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    show(compared[0].results[text[0]])
    show(compared[0])
    out = capsys.readouterr().out
    assert out.startswith(text[1] + "\n") and not re.search("[\x00-\x09\x0b-\x1f\u202e]", out)


@pytest.mark.filterwarnings("error")
@pytest.mark.slow
def test_as_a_site_a_currency_and_a_swept_value(made_weather, text, tmp_path):
    name, reads = text
    weather = made_weather(1, site=plantsim.Site(33.0, -112.0, -7, name=name), name=name)
    design = plantsim.load_design("pv-module", {"name": name, "costs.currency": name[:12]})
    swept = plantsim.sweep(design, [weather, made_weather(1)], {"costs.array_per_m2": [1, 2]})
    for thing, picture in ((weather, "weather.png"), (swept, "sweep.png")):
        paths = plantsim.save(thing, tmp_path / picture, xlsx=True)
        page = Document((tmp_path / picture / "report.html").read_text(encoding="utf-8"))
        assert "script" not in page.tags and reads in page.texts
        assert all(re.fullmatch(r"[a-z]+\.[a-z]+", path.name) for path in paths)
        assert (tmp_path / picture / picture).read_bytes().startswith(b"\x89PNG")
        book = openpyxl.load_workbook(paths[-1])
        assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
