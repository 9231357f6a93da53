"""The button "Find the best sizes", with its limits, its progress and its button to cancel."""

import asyncio
import math
from collections.abc import Awaitable, Callable, Collection

from nicegui import ui

from plantsim.base.errors import InputError
from plantsim.explore.faults import Fault, fault_at, in_failure
from plantsim.explore.search import Found, Search, Stopped
from plantsim.explore.widgets import Message, button
from plantsim.plants.design import Design
from plantsim.studies.result import Result

_LIMITS = {"unmet_kwh": "Most unmet load (kWh a year)", "days_short_of_water": "Most days short of water"}
_LOOK_EVERY_S = 0.2


class SearchPanel:
    def __init__(self, find: Callable[[], Awaitable[None]], limits_changed: Callable[[], None]) -> None:
        self._search: Search | None = None
        self._limits: dict[str, ui.number] = {}
        with ui.element().classes("search"):
            for name, label in _LIMITS.items():
                box = ui.number(label, placeholder="no limit", min=0, on_change=limits_changed)
                self._limits[name] = box.props(f"dense outlined stack-label data-limit={name}")
            self.button = ui.button("Find the best sizes", icon="search", on_click=find)
            self.button.props("unelevated no-caps")
            with ui.element().classes("progress") as self._progress:
                self._bar = ui.linear_progress(show_value=False, size="8px").props("rounded")
                self._share = ui.label().classes("soft")
                button("Cancel", "close", lambda: self.stop("The search was cancelled."))
            self._progress.visible = False
            self._note, self._message = ui.label().classes("hint note").props("role=status"), Message()

    def follow(self, design: Design) -> None:
        """A limit is offered where the site can fall short."""
        self._limits["unmet_kwh"].visible = not design.grid.connected
        self._limits["days_short_of_water"].visible = bool(design.demand.water_l_day)

    def stop(self, reason: str = "") -> None:
        """It also clears what was said of an earlier search."""
        self._message.show([])
        self._note.text = reason if self._search else ""
        if self._search:
            self._search.stop()
            self._show(None)

    def _show(self, search: Search | None) -> None:
        self._search = search
        self.button.visible, self._progress.visible = search is None, search is not None

    async def run(self, result: Result, held: Collection[str]) -> Found | None:
        """None if it was stopped or has failed, which the panel then says."""
        self.stop()
        require = [
            f"{name}<={max(box.value, 0)!r}"
            for name, box in self._limits.items()
            if box.visible and box.value is not None and math.isfinite(box.value)
        ]
        self._show(search := Search(result, held, require))
        work, faults = search.start(), list[Fault]()
        try:
            while not work.done():
                if self._bar.is_deleted:  # The page is closed.
                    search.stop()
                elif not search.is_stopped:
                    self._bar.value, self._share.text = search.share, f"{100 * search.share:.0f} %"
                await asyncio.wait([work], timeout=_LOOK_EVERY_S)
            found = work.result()
        except Stopped:
            found = None
        except InputError as error:
            found, faults = None, [fault_at("", str(error))]
        except Exception:
            found, faults = None, [in_failure()]
        finally:
            search.stop()  # On Ctrl-C, the command would otherwise wait for the search.
        if self._search is not search or self._bar.is_deleted:
            return None
        self._show(None)
        self._message.show(faults)
        return found
