"""What the designs of every kind of plant have in common."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

from pydantic import ValidationInfo, field_validator, model_validator

from plantsim.base.schema import Section, setting, subsection
from plantsim.money.costs import Costs
from plantsim.parts.evidence import Evidence
from plantsim.parts.part import Collector, Part
from plantsim.parts.quantities import Quantity
from plantsim.parts.sketch import Sketch, joined
from plantsim.supply.site import Site


class WeatherChoice(Section):
    """The weather that is used when none is given. `run --out` records here what it ran on."""

    source: tuple[str, ...] = setting(("thesis",), "", "Built-in weather, or one or more files", "")
    start: str | None = setting(None, "", 'First day, as 07-09 or 2005-07-09; "auto" is the first', "")
    days: int | None = setting(
        None, "days", 'Length of the run; "auto" runs to the end', "", ge=1, le=100_000
    )
    site: str | None = setting(None, "", 'LAT,LON,UTC_OFFSET; "auto" takes the file\'s', "")
    temp_air: float | str | None = setting(
        None, "°C", "Air temperature, or a file, if the source has none", ""
    )
    shift_minutes: float | None = setting(None, "min", "Added to the file's clock", "", ge=-1440, le=1440)
    fill_gaps: bool = setting(False, "", "Fill gaps longer than 3 hours", "")
    date_order: str | None = setting(None, "", "Order of day and month, where a file leaves it open", "")
    stamps: str | None = setting(None, "", "Whether stamps mark the start, middle or end of a row", "")
    time_zone: str | None = setting(None, "", "Clock that the stamps follow, such as Europe/Madrid", "")
    solar_model: str | None = setting(None, "", "metstat or suny, in an NSRDB 1991-2010 file", "")
    column: tuple[str, ...] = setting((), "", 'Which column holds what, as ["NAME=HEADER:UNIT"]', "")
    plane: str | None = setting(None, "", "TILT,AZIMUTH of the sensor whose light is poa_global", "")

    @field_validator("plane", mode="before")
    @classmethod
    def _a_pair(cls, value: Any) -> Any:
        return ",".join(map(str, value)) if isinstance(value, list | tuple) else value

    @field_validator("start", "site", "column", "plane")
    @classmethod
    def _readable(cls, value: Any, info: ValidationInfo) -> Any:
        if value:
            from plantsim.weather.read import check_choices  # it needs pandas, which most designs do not

            try:
                check_choices(**{str(info.field_name): value})
            except ValueError as error:  # here it is a key of a file, and not a flag
                raise ValueError(str(error).removeprefix("--start ").removeprefix("--plane ")) from None
        return value

    @field_validator("source", "column", mode="before")
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        return (value,) if isinstance(value, str) else value


class Design(Section):
    """A checked design. Make one with `load_design`, and read it as `design.tank.volume_l`."""

    format: Literal[1] = setting(1, "", "Version of the file format", "")
    kind: str = setting("", "", "Kind of plant", "")
    name: str = setting("", "", "Name in tables and reports", "", max_length=200)
    description: str = setting("", "", "One line about the design", "", max_length=1000)
    fitted: tuple[str, ...] = setting(
        (), "", 'What calibrate fitted, each as "KEY = VALUE to LOGS"', "", max_length=200
    )
    weather: WeatherChoice = subsection()
    costs: Costs = subsection()

    # `Kind` sets these, and adds the tables of its parts to those above.
    part_types: ClassVar[tuple[type[Part], ...]] = ()
    collector_type: ClassVar[type[Collector]]

    if TYPE_CHECKING:

        def __getattr__(self, table: str) -> Any: ...

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        for part in self.parts:
            part.check()
        return self

    def __reduce_ex__(self, _: Any) -> tuple[Any, ...]:
        """A kind's class is made when it is first used, so pickle cannot find it by name."""
        return _restored, (self.model_dump(),)

    def fitted_to(self, key: str, value: Any) -> str:
        """The logs that a key was fitted to, or "" if it was not, or has been changed since."""
        head = f"{key} = {value!r} to "
        return next((mark.removeprefix(head) for mark in self.fitted if mark.startswith(head)), "")

    @property
    def parts(self) -> list[Part]:
        """Those that this design has."""
        return [part for sort in self.part_types if (part := sort(self)).present]

    @property
    def collector(self) -> Collector:
        return self.collector_type(self)

    @property
    def aperture_m2(self) -> float:
        """The area that `incident_kwh` falls on."""
        return self.collector.aperture_m2

    @property
    def idle_tables(self) -> tuple[str, ...]:
        """The tables of the design file that this design does not use."""
        used = {table for part in self.parts for table in part.used_tables}
        return tuple({table for sort in self.part_types for table in sort.tables} - used - {"costs"})

    @property
    def prices(self) -> dict[str, float]:
        """The installed cost of each item, from the sizes of the parts and their prices."""
        return {label: price for part in self.parts for label, price in part.prices().items()}

    @property
    def rated_kw(self) -> float:
        """DC power of all the cells, under 1000 W/m² at 25 °C."""
        return sum(part.rated_kw for part in self.parts)

    def uses_all(self, product: Literal["electricity", "water"]) -> bool:
        """Whether no need is given for it, so that all that is made counts as used."""
        return Site(self).daily[product == "water"] is None

    @property
    def idle_results(self) -> frozenset[str]:
        """Results that mean nothing for this design. Files keep them, and readers are not shown them."""
        names: list[str] = []
        if not self.collector.rated_kw:
            names += ["cell_efficiency", "cell_temp_c", "cell_temp_max_c", "cell_light_kwh"]
            names += ["electrical_efficiency", "collector_electricity_kwh"]
            names += [] if self.rated_kw else ["electricity_kwh", "net_electricity_kwh"]
        if not any(part.for_water and part.for_water.heat for part in self.parts):
            names += ["distillate_l", "gain_output_ratio", "evaporation_kwh"]
        return frozenset(names)

    def shown(self, quantities: Mapping[str, Quantity]) -> dict[str, Quantity]:
        """The glossary of results as it holds for this design."""
        own = dict(quantities)
        for part in self.parts:
            part.shown(own)
        return own

    @property
    def sketch(self) -> Sketch:
        return joined(part.sketch() for part in self.parts)

    @property
    def evidence(self) -> tuple[Evidence, ...]:
        """What each model that this design uses has been checked against, the collector's first."""
        found = (each for part in (self.collector, *self.parts) for each in part.evidence())
        return tuple(dict.fromkeys(found))


def _restored(values: dict[str, Any]) -> Design:
    from plantsim.plants.registry import kind_named

    return kind_named(values["kind"]).design.model_validate(values)
