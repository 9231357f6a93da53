"""What a plant holds at one instant, and starting a run from it."""

import copy
import datetime
import math

from pydantic import AwareDatetime, BaseModel, ConfigDict

from plantsim.base.errors import InputError
from plantsim.base.units import DAY
from plantsim.parts.trace import SIZE_OF, STEPPER
from plantsim.plants.design import Design
from plantsim.plants.registry import kind_named
from plantsim.site.clock import climate_of
from plantsim.weather import Weather
from plantsim.weather.model import Climate

MOST_WARM_UP_DAYS = 365
Stores = dict[str, list[float]]


class State(BaseModel):
    """`stores` is every body's enthalpy and mass, the salt, the battery and the cistern, by name."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)

    time: AwareDatetime
    typical_year: bool
    kind: str
    stores: Stores
    climate: Climate | None  # of the whole weather file, for the mains
    cold: bool = False  # The run began from the design's keys, and `stores` has only its first fillings.


def state_at(design: Design, weather: Weather, stores: Stores, *, end: bool, cold: bool = False) -> State:
    """The plant at the start or the `end` of this weather."""
    index = weather.data.index
    time = index[-1] + datetime.timedelta(seconds=weather.step_seconds) if end else index[0]
    return State(
        time=time.to_pydatetime(),
        typical_year=weather._typical,
        kind=design.kind,
        stores=stores,
        climate=climate_of(weather),
        cold=cold,
    )


def continued(design: Design, weather: Weather, state: State) -> Weather:
    """The weather with the state's climate, once it is sure that this run can go on from the state."""
    start = weather.data.index[0].to_pydatetime()
    if not follows(state, start, weather._typical):
        end = state.time.astimezone(start.tzinfo)
        raise InputError(
            f"The state is that of {end:%Y-%m-%d %H:%M}, but the weather begins at {start:%Y-%m-%d %H:%M}.",
            f"Give weather that begins there, as with --weather FILE --start {end:%Y-%m-%d}; or use "
            "--warm-up DAYS in the state's place.",
        )
    if not state.cold and (cause := difference(design, weather, state)):
        raise InputError(
            f"{design.name} cannot go on from this state: {cause}.",
            "Use the design that made the state, or --warm-up DAYS in the state's place.",
        )
    if state.climate is not None:
        weather = copy.copy(weather)
        weather._climate = state.climate
    return weather


def follows(state: State, start: datetime.datetime, typical: bool) -> bool:
    """A typical year's number means nothing, and any weather may lack 29 February."""
    end = state.time.astimezone(start.tzinfo)
    ends = [end, end + datetime.timedelta(days=1)] if (end.month, end.day) == (2, 29) else [end]
    form = "%m-%d %H:%M:%S" if typical or state.typical_year else "%Y-%m-%d %H:%M:%S"
    return any(f"{each:{form}}" == f"{start:{form}}" for each in ends)


def difference(design: Design, weather: Weather, state: State) -> str:
    """How the design's stores differ from the state's, or ""."""
    if state.kind != design.kind:
        return f"the state is that of a {state.kind} plant, and this is a {design.kind} plant"
    own = kind_named(design.kind).run(design, weather.alone(slice(1))).state
    for name in (name for name in own if name not in state.stores):
        return f"the state has no {name.removeprefix(SIZE_OF)}"
    for name in (name for name in state.stores if name not in own):
        return f"the design has no {name.removeprefix(SIZE_OF)}"
    for name in (name for name in own if name != STEPPER and not fits(name, own, state.stores)):
        if (size := SIZE_OF + name.removeprefix(SIZE_OF)) in own and not fits(size, own, state.stores):
            return f"its {name.removeprefix(SIZE_OF)} has another size"
        return f"the state's values for the {name} cannot be right"
    return ""


def fits(name: str, own: Stores, other: Stores) -> bool:
    """Whether what `other` has under this name can stand in `own`'s place."""
    if name not in other or len(other[name]) != len(own[name]):
        return False
    if name.startswith(SIZE_OF):
        return math.isclose(own[name][0], other[name][0], rel_tol=1e-9)
    if SIZE_OF + name not in own:
        return min(other[name], default=0.0) >= 0
    is_body = len(own[name]) == 2
    return fits(SIZE_OF + name, own, other) and (not is_body or other[name][1] > 0)


def warmed(design: Design, weather: Weather, days: int) -> State:
    """The state after the `days` before the weather. Its first day is repeated for those that it lacks."""
    if isinstance(days, bool) or not isinstance(days, int) or not 1 <= days <= MOST_WARM_UP_DAYS:
        raise InputError(
            f"--warm-up is {days}.",
            f"Give a whole number of days, from 1 to {MOST_WARM_UP_DAYS}.",
            key="--warm-up",
        )
    whole, start, per_day = weather.whole, weather.data.index[0], round(DAY / weather.step_seconds)
    at = int(whole.data.index.searchsorted(start))
    if whole._typical and len(whole.data) >= 365 * per_day:  # Its December comes before its January.
        first = (datetime.date(2001, start.month, min(start.day, 28 if start.month == 2 else 31))).toordinal()
        before = [whole.period(f"{datetime.date.fromordinal(first - days):%m-%d}", days)]
    else:
        known = min(days, at // per_day)
        if not known and len(weather.data) < per_day:
            raise InputError("--warm-up needs at least one whole day of weather.", key="--warm-up")
        before = [whole.rows(slice(at - known * per_day, at))] if known else []
        before[:0] = [(before[0] if known else weather).rows(slice(per_day))] * (days - known)
    stores = None
    for part in before:
        stores = kind_named(design.kind).run(design, part, stores).state
    return state_at(design, weather, stores or {}, end=False)
