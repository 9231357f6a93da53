"""Runs a page's inputs away from the server's loop, and skips those that newer ones have overtaken."""

import asyncio
import re
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from plantsim.base.errors import InputError
from plantsim.designs.profiles import with_new_files
from plantsim.explore.inputs import Inputs
from plantsim.explore.uploads import confined
from plantsim.plants.design import Design, WeatherChoice
from plantsim.studies.result import Result
from plantsim.studies.simulation import simulate
from plantsim.studies.weather_choice import makes_its_weather

T = TypeVar("T")
_WORKER = ThreadPoolExecutor(1, "plantsim")  # One for all pages: figures and kernels are not shared safely.


async def in_worker(work: Callable[..., T], *arguments: Any) -> T:
    return await asyncio.get_running_loop().run_in_executor(_WORKER, work, *arguments)


class Outcome(NamedTuple):
    """`design` is None if its keys are wrong, and `result` is None on any error."""

    inputs: Inputs  # with the profiles' files read
    design: Design | None = None
    result: Result | None = None
    error: str = ""


def run(inputs: Inputs, last: Outcome | None = None) -> Outcome:
    """The weather of the `last` good outcome is used again, if the design still asks for it."""
    design = None
    try:
        with confined(inputs.files):
            inputs = replace(inputs, changes=with_new_files(inputs.changes))
            design = inputs.draft().checked()
            known = last.result if last and last.inputs.files is inputs.files else None
            is_same = known and known.design.weather == design.weather and not makes_its_weather(design)
            return Outcome(inputs, design, simulate(design, known.weather if known and is_same else None))
    except InputError as error:
        return Outcome(inputs, design, error=in_keys(error.worded(known=inputs.design)))


def in_keys(message: str) -> str:
    """The page has the keys of `[weather]` where the command has flags, and its fields stand for --set."""
    message = re.sub(r" In a design file, the key is \S+$|--set (?=\"?demand)", "", message)
    return re.sub(r"(?<![\w-])--[a-z-]+", lambda flag: WeatherChoice.key_of(flag[0]) or flag[0], message)


class Newest:
    """Does `work` once at a time. However often it is asked meanwhile, it then does it once more."""

    def __init__(self, work: Callable[[], Awaitable[None]]) -> None:
        self._work, self._asked, self._busy = work, False, False

    async def ask(self) -> None:
        self._asked = True
        if self._busy:
            return
        self._busy = True
        try:
            while self._asked:
                self._asked = False
                await self._work()
        finally:
            self._busy = False
