"""The pinned design beside the present one: their headline figures, and the keys in which they differ."""

from nicegui import ui

from plantsim.designs.loading import design_keys
from plantsim.explore.downloads import Source, download_buttons
from plantsim.explore.faults import in_keys
from plantsim.explore.keys import as_text, label_of, values_of
from plantsim.explore.widgets import Fold
from plantsim.reports.blocks import Tile
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import common, headline
from plantsim.reports.wording import ABSENT, fixed
from plantsim.studies.comparison import Comparison
from plantsim.studies.result import Result

Row = tuple[str, ...]


def compared(result: Result, pinned: Result) -> Comparison:
    """The pinned design is the baseline."""
    return Comparison({f"{pinned.design.name} (pinned)": pinned, result.design.name: result})


def figures(result: Result, pinned: Result) -> dict[str, Row]:
    """By the result's name: its label, the pinned value, the present one, and their difference."""
    before, now = ({tile.name: tile for tile in headline.tiles(each)} for each in (pinned, result))
    rows = before | now
    for tiles, each in ((before, pinned), (now, result)):  # A figure may have a tile in only one of them.
        lacking = [name for name in rows if name not in tiles and name in each.summary]
        glossary = Glossary(each.quantities, each.design)
        tiles |= {tile.name: tile for tile in common.tiles(glossary, each.summary, lacking)}
    return {
        name: (
            tile.label,
            _cell(before.get(name)),
            _cell(now.get(name)),
            _change(before.get(name), now.get(name)),
        )
        for name, tile in rows.items()
    }


def _cell(tile: Tile | None) -> str:
    return f"{tile.value} {tile.unit}".strip() if tile else ABSENT


def _change(before: Tile | None, now: Tile | None) -> str:
    if not (before and now) or before.amount is None or now.amount is None or before.unit != now.unit:
        return ""
    if before.value == now.value:
        return "same"
    if now.unit == "%":
        return f"{fixed(100 * (now.amount - before.amount), 0, sign=True)} points"
    if before.amount <= 0 or (ratio := now.amount / before.amount) < 0:
        return ""
    return f"× {fixed(ratio, 1)}" if ratio >= 2 else f"{fixed(100 * (ratio - 1), 0, sign=True)} %"


def differing_keys(result: Result, pinned: Result) -> list[Row]:
    """Of those that both have."""
    design = result.design
    now, before, keys = values_of(design), values_of(pinned.design), design_keys(design.kind)
    return [
        (label_of(keys[name], design), as_text(before[name]) or ABSENT, as_text(value) or ABSENT)
        for name, value in now.items()
        if "." in name and value != before.get(name, value)
    ]


class SideBySide:
    def __init__(self, comparison: Source, pinned: Source) -> None:
        with ui.element().classes("card side-by-side") as self._card:
            with ui.element().classes("card-top"):
                ui.label("Side by side").classes("caption").props("role=heading aria-level=2")
                download_buttons(comparison, "the comparison")
            self._table = ui.element().classes("pair").props("role=table")
            self._keys, self._terms = Fold("keys"), Fold()
            with ui.element().classes("card-top"):
                ui.label("Pinned").classes("soft")
                download_buttons(pinned, "the pinned design", with_design=True)
        self._card.visible = False

    def show(self, result: Result, pinned: Result | None) -> None:
        self._card.visible = pinned is not None
        if pinned is None:
            return
        both = (pinned, result)
        rows = {
            "head": ("", f"Pinned: {pinned.design.name}", f"Now: {result.design.name}", "Change"),
            "plant": ("Plant", *(each.design.title for each in both), ""),
        }
        if len({*(weathers := [common.weather_line(each.weather) for each in both])}) > 1:
            rows["weather"] = ("Weather", *(line.removeprefix("Weather: ") for line in weathers), "")
        with self._table.clear():
            for name, cells in (rows | figures(result, pinned)).items():
                with ui.element().props(f"role=row data-row={name}"):
                    for cell in cells:
                        ui.label(cell).props("role=cell")
        keys, terms = differing_keys(result, pinned), compared(result, pinned).warnings
        self._keys.show(f"Keys that differ ({len(keys)})", [cell for row in keys for cell in row])
        self._terms.show("They are not on equal terms", list(map(in_keys, terms)))
