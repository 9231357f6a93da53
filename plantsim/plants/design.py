"""What the designs of every kind of plant have in common."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

from pydantic import PrivateAttr, ValidationInfo, field_validator, model_validator

from plantsim.base.errors import InputError
from plantsim.base.schema import Section, setting, subsection
from plantsim.money.costs import Costs
from plantsim.parts.evidence import Evidence
from plantsim.parts.item import Item
from plantsim.parts.part import Collector, Part
from plantsim.parts.quantities import Quantity
from plantsim.parts.roles import Backup, Desalter, Product, Store
from plantsim.parts.sketch import Sketch, joined
from plantsim.plants.uncertainty import Uncertainty
from plantsim.site.demand import DRINKING, ELECTRICITY, daily_amount, needs_of
from plantsim.site.needs import Needs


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

    @classmethod
    def key_of(cls, flag: str) -> str:
        """The key that stands for a flag such as --time-zone, or ""."""
        name = flag.removeprefix("--").replace("-", "_")
        return f"weather.{name}" if name in cls.model_fields else ""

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
            except InputError as error:  # here it is a key of a file, and not a flag
                raise ValueError(str(error).removeprefix(f"{error.key} ")) from None
        return value

    @field_validator("source", "column", mode="before")
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        return (value,) if isinstance(value, str) else value


@dataclass(frozen=True)
class _Chosen:
    keys: frozenset[str] = field(default=frozenset(), compare=False)  # Designs with equal values are equal.


_LAST: list[tuple[object, list[type[Part]]]] = [(None, [])]  # A run asks for one design's parts many times.


class Design(Section):
    """A checked design. Make one with `load_design`, and read it as `design.tank.volume_l`."""

    format: Literal[1] = setting(1, "", "Version of the file format", "")
    kind: str = setting("", "", "Kind of plant", "")
    name: str = setting("", "", "Name in tables and reports", "", max_length=200)
    description: str = setting("", "", "One line about the design", "", max_length=1000)
    project: str = setting("", "", "Name of the project, as the title of its reports", "", max_length=200)
    fitted: tuple[str, ...] = setting(
        (), "", 'What calibrate fitted, each as "KEY = VALUE to LOGS"', "", max_length=200
    )
    weather: WeatherChoice = subsection()
    costs: Costs = subsection()
    uncertainty: Uncertainty = subsection()

    _chosen: _Chosen = PrivateAttr(default_factory=_Chosen)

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

    @property
    def chosen(self) -> frozenset[str]:
        """The keys that a user has set, and that neither a built-in design nor a stored one brought."""
        return self._chosen.keys

    def with_chosen(self, keys: Iterable[str]) -> Self:
        """For a design that nobody holds yet."""
        self._chosen = _Chosen(frozenset(keys))
        return self

    def fitted_to(self, key: str, value: Any) -> str:
        """The logs that a key was fitted to, or "" if it was not, or has been changed since."""
        head = f"{key} = {value!r} to "
        return next((mark.removeprefix(head) for mark in self.fitted if mark.startswith(head)), "")

    @property
    def parts(self) -> list[Part]:
        """Those that this design has."""
        design, sorts = _LAST[0]
        if design is self:
            return [sort(self) for sort in sorts]
        parts = [part for sort in self.part_types if (part := sort(self)).present]
        _LAST[0] = self, [type(part) for part in parts]
        return parts

    @property
    def collector(self) -> Collector:
        return self.collector_type(self)

    @property
    def aperture_m2(self) -> float:
        """The area that `incident_kwh` falls on."""
        return self.collector.aperture_m2

    def with_values(self, values: Mapping[str, Any]) -> Self:
        """Quickly, with no check: for keys of tables whose values are known to be legal."""
        tables: dict[str, dict[str, Any]] = {}
        for key, value in values.items():
            table, _, name = key.partition(".")
            tables.setdefault(table, {})[name] = value
        return self.model_copy(
            update={table: getattr(self, table).model_copy(update=own) for table, own in tables.items()}
        )

    @property
    def idle_tables(self) -> tuple[str, ...]:
        """The tables of the design file that this design does not use."""
        used = {table for part in self.parts for table in part.used_tables}
        return tuple({table for sort in self.part_types for table in sort.tables} - used - {"costs"})

    @property
    def items(self) -> dict[str, Item]:
        return {label: item for part in self.parts for label, item in part.items().items()}

    @property
    def prices(self) -> dict[str, float]:
        """The installed cost of each item, from the sizes of the parts and their prices."""
        return {label: item.price for label, item in self.items.items()}

    @property
    def desalters(self) -> list[Desalter]:
        return [part.desalter for part in self.parts if part.desalter]

    @property
    def stores(self) -> list[Store]:
        return [store for part in self.parts if (store := part.store)]

    @property
    def backups(self) -> list[Backup]:
        return [backup for part in self.parts if (backup := part.backup)]

    @property
    def needs(self) -> Needs:
        power = sum(each.kwh_per_l for each in self.desalters)
        heat = sum(each.heat_kwh_per_l for each in self.desalters)
        return needs_of(self.demand, power, heat, self.heater.kind != "fuel")

    @property
    def title(self) -> str:
        """What it holds, as in "12 kWp PV, 3 kW heat pump"."""
        return ", ".join(self.titles) or "no equipment"

    @property
    def titles(self) -> list[str]:
        return [title for part in self.main_parts_first if (title := part.title())]

    @property
    def main_parts_first(self) -> list[Part]:
        return sorted(self.parts, key=lambda part: not isinstance(part, Collector))

    @property
    def weather_days(self) -> int | None:
        return self.weather.days

    @property
    def rated_kw(self) -> float:
        """DC power of all the cells, under 1000 W/m² at 25 °C."""
        return sum(part.rated_kw for part in self.parts)

    def uses_all(self, product: Product) -> bool:
        """Whether no need is given for it, so that all that is made counts as used."""
        return daily_amount(self.demand, DRINKING if product == "water" else ELECTRICITY) is None

    @property
    def gives_ac(self) -> bool:
        """Whether its cells' DC passes an inverter, so that the two differ."""
        return bool(self.rated_kw) and (bool(self.pv.profile) or "inverter" not in self.idle_tables)

    @property
    def idle_results(self) -> frozenset[str]:
        """Results that mean nothing for this design. Files keep them, and readers are not shown them."""
        names: list[str] = []
        if not self.collector.rated_kw:
            names += ["cell_efficiency", "cell_temp_c", "cell_temp_max_c", "cell_light_kwh"]
            names += ["electrical_efficiency", "collector_electricity_kwh"]
            names += [] if self.rated_kw else ["electricity_kwh", "net_electricity_kwh"]
        names += [] if self.backups else ["generator_kwh"]
        names += [] if self.battery.kwh and self.battery.standby_w else ["standby_kwh"]
        names += ["unmet_hours", "own_unmet_kwh"] if self.grid.connected else ["peak_import_kw"]
        if not any(each.heat for each in self.desalters):
            names += ["distillate_l", "gain_output_ratio", "evaporation_kwh"]
        return frozenset(names)

    def shown(self, quantities: Mapping[str, Quantity]) -> dict[str, Quantity]:
        """The glossary of results as it holds for this design."""
        own = dict(quantities)
        for part in self.parts:
            part.shown(own)
            if part.desalter and (made := own.get(part.desalter.makes)) and not made.main:
                own[part.desalter.makes] = replace(made, main=True)
        return own

    @property
    def sketch(self) -> Sketch:
        return joined(part.sketch() for part in self.parts)

    @property
    def evidence(self) -> tuple[Evidence, ...]:
        """What each model that this design uses has been checked against, the collector's first."""
        found = (each for part in (self.collector, *self.parts) for each in part.evidence())
        return tuple(dict.fromkeys(found))
