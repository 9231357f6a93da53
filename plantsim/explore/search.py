"""Finds the best sizes of a page's design with `size`, in a way that can be watched and stopped."""

import asyncio
from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

from plantsim.base.errors import InputError
from plantsim.designs.loading import draft_of
from plantsim.designs.overlays import Overlay
from plantsim.explore.inputs import Inputs
from plantsim.explore.keys import values_of
from plantsim.explore.uploads import confined
from plantsim.money.appraisal import YEAR_HOURS
from plantsim.plants.design import Design
from plantsim.reports.subjects import subject_of
from plantsim.studies.draws import Drawing
from plantsim.studies.result import Result
from plantsim.studies.sizes import sizes_of
from plantsim.studies.sizing import CHECK_DRAWS, Sizing, size_drafts
from plantsim.studies.workers import MOST_THREADS, core_count

_SEARCHER = ThreadPoolExecutor(1, "plantsim-size")  # Its own, so that other pages' sliders still answer.


class Stopped(Exception):
    pass


class Found(NamedTuple):
    sizing: Sizing
    design: Design  # the page's, at its best sizes
    answer: str


class Search:
    """`share` is how much of the work is done. Any thread may read it, or call `stop`."""

    def __init__(self, result: Result, held: Collection[str], require: Sequence[str] = ()) -> None:
        self._result, self._held, self._require = result, held, require
        self.share, self.is_stopped = 0.0, False

    def stop(self) -> None:
        self.is_stopped = True

    def start(self) -> "asyncio.Future[Found]":
        return asyncio.get_running_loop().run_in_executor(_SEARCHER, self.find)

    def find(self) -> Found:
        """Raises `Stopped`, or an InputError."""
        design, weather = self._result.design, self._result.weather
        self._progress(0, 1)
        _check(self._result)
        values, sizes = values_of(design), {size.key for size in sizes_of(design, ())}
        held = {key: values[key] for key in self._held if key in sizes or key.startswith("inverter.")}
        drawing = Drawing(CHECK_DRAWS, 0, min(core_count(), MOST_THREADS), None, self._progress)
        with confined({}):
            sizing = size_drafts(
                [draft_of(design)], [Overlay("--set", held)], weather, self._require, 1.0, drawing, None
            )
            return Found(sizing, sizing.results[design.name].design, subject_of(sizing).brief(sizing).answer)

    def _progress(self, done: int, total: int) -> None:
        if self.is_stopped:
            raise Stopped
        self.share = done / total


def _check(result: Result) -> None:
    """`size` refuses these too, but its remedies are flags."""
    if result.summary["hours"] < YEAR_HOURS:
        raise InputError("Sizing needs a whole year of weather, so choose or upload one.")
    if result.design.uses_all("electricity") and result.design.uses_all("water"):
        raise InputError("Sizing needs the site's use of electricity or drinking water, so enter one, or 0.")


def at_best(inputs: Inputs, before: Design, best: Design) -> Inputs:
    """With every key that the search has changed: the sizes, and any inverter or need that it supplied."""
    was = values_of(before)
    changed = {key: value for key, value in values_of(best).items() if value != was[key]}
    return replace(inputs, changes={**inputs.changes, **changed})
