"""Runs a page's inputs away from the server's loop, and skips those that newer ones have overtaken."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from plantsim.base.errors import InputError
from plantsim.designs.profiles import with_new_files
from plantsim.explore import reading
from plantsim.explore.faults import Fault, faults_of
from plantsim.explore.inputs import Inputs, of_weather
from plantsim.explore.keys import LOAD_AMOUNT, values_of
from plantsim.explore.reading import WhatWasRead
from plantsim.explore.uploads import confined
from plantsim.plants.design import Design
from plantsim.studies.result import Result
from plantsim.studies.simulation import simulate
from plantsim.studies.weather_choice import makes_its_weather, weather_for

T = TypeVar("T")
_WORKER = ThreadPoolExecutor(1, "plantsim")  # One for all pages, since figures cannot be drawn side by side.


async def in_worker(work: Callable[..., T], *arguments: Any) -> T:
    return await asyncio.get_running_loop().run_in_executor(_WORKER, work, *arguments)


@dataclass
class Outcome:
    """As far as the inputs could be used. `result` is None on any error."""

    inputs: Inputs  # with the profiles' files read
    design: Design | None = None  # None if its keys are wrong
    result: Result | None = None
    error: str = ""  # as the command would give it
    faults: Sequence[Fault] = ()
    weather: WhatWasRead = field(default_factory=WhatWasRead)
    load: WhatWasRead = field(default_factory=WhatWasRead)
    values: dict[str, Any] = field(default_factory=dict)  # of the keys, as checked or else as given
    stand_in: Design | None = None  # for the form, where there is no `design`: it lacks the changes


def run(inputs: Inputs, last: Outcome | None = None) -> Outcome:
    """The weather of the `last` good outcome is used again, if the design still asks for it."""
    last = last if last and last.inputs.files is inputs.files else None
    with confined(inputs.files):
        inputs = replace(inputs, changes=with_new_files(inputs.changes))
        outcome = _attempt(inputs, last)
        is_same = last and _source_of_load(last.inputs) == _source_of_load(inputs)
        columns = last.load.columns if last and is_same else reading.columns_of(outcome.values)
        outcome.load = reading.of_load(outcome.values, outcome.design, columns)
        if outcome.design:
            outcome.values = values_of(outcome.design)
        else:
            _stand_in(outcome, last)
    return outcome


def _attempt(inputs: Inputs, last: Outcome | None) -> Outcome:
    outcome, is_reading = Outcome(inputs, values={**inputs.changes}), False
    try:
        outcome.values = (draft := inputs.draft()).values
        outcome.design = design = draft.checked()
        known = last.result if last and not makes_its_weather(design) else None
        if last and known and known.design.weather == design.weather:
            weather, outcome.weather = known.weather, last.weather
        else:
            is_reading = True
            weather = weather_for(design)
            is_reading, outcome.weather = False, reading.of_weather(weather)
        outcome.result = simulate(design, weather)
    except InputError as error:
        outcome.error = error.worded(known=inputs.design)
        outcome.faults = faults_of(error, inputs.design, is_reading)
    return outcome


def _stand_in(outcome: Outcome, last: Outcome | None) -> None:
    """The keys are wrong, so the design is tried with only those of the weather.

    The form can then follow the menus, and the page still says what the weather holds or lacks.
    """
    alone = _attempt(replace(outcome.inputs, changes=of_weather(outcome.inputs.changes, True)), last)
    outcome.weather, outcome.stand_in = alone.weather, alone.design
    outcome.faults = [*outcome.faults, *(fault for fault in alone.faults if fault.place == "weather")]
    outcome.faults = list(dict.fromkeys(outcome.faults))
    with suppress(InputError):
        outcome.stand_in = outcome.stand_in or outcome.inputs.start().checked()
    plain = values_of(outcome.stand_in) if outcome.stand_in else {}
    amount = {} if outcome.load.amount is None else {LOAD_AMOUNT: outcome.load.amount}
    outcome.values = {**plain, **amount, **outcome.inputs.changes}


def _source_of_load(inputs: Inputs) -> tuple[str, ...]:
    return inputs.design, inputs.needs, inputs.load


class Newest:
    """Does `work` once at a time. However often it is asked meanwhile, it then does it once more."""

    def __init__(self, work: Callable[[], Awaitable[None]]) -> None:
        self._work, self.is_asked, self._idle = work, False, asyncio.Event()
        self._idle.set()

    async def ask(self) -> None:
        self.is_asked = True
        if not self._idle.is_set():
            return
        self._idle.clear()
        try:
            while self.is_asked:
                self.is_asked = False
                await self._work()
        finally:
            self._idle.set()

    async def finished(self) -> None:
        while not self._idle.is_set():
            await self._idle.wait()
