"""Additional plain PV: the modules and the open rack of `pv-ro` on one face or more, or a profile."""

import functools
from collections.abc import Iterator, Mapping
from types import SimpleNamespace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from pydantic import ValidationInfo, field_validator, model_validator

from plantsim.base.schema import Section, setting
from plantsim.base.text import rating_text
from plantsim.base.units import Array
from plantsim.collectors.plain_pv.prices import PvPrices
from plantsim.light.flat_array import FlatArray
from plantsim.parts.evidence import Evidence
from plantsim.parts.idle_keys import Idle
from plantsim.parts.item import Item
from plantsim.parts.part import Collector, PartDesign
from plantsim.parts.quantities import energy
from plantsim.parts.sketch import Box, Link, Sketch
from plantsim.parts.trace import Trace
from plantsim.site.hourly import YEAR_HOURS, checked_hours, in_rows, utc_offset_key
from plantsim.site.needs import DULL_KWH_KWP, Bounds, Needs
from plantsim.supply.loads import AC_BUS
from plantsim.supply.part import AS_AC, Bus, Setting, SupplyPart

OPEN_RACK: dict[str, Any] = {"loss_w_m2k": 17.5, "wind_loss_w_s_m3k": 4.8}
MOST_FACES = 12
PEAKS = (0.05, 1.5)  # kW/kWp, between which a year's highest hour lies
PROFILE = Evidence("PV profile", "nothing", "It is the user's own year of AC, whatever the weather.")
ByFace = float | tuple[float, ...]
_MOST = {"kwp": 1e6, "tilt_deg": 90.0, "azimuth_deg": 360.0, "max_kwp": 1e6}


class Face(NamedTuple):
    kwp: float
    tilt_deg: float | None
    azimuth_deg: float | None
    max_kwp: float | None


class SidePvKeys(Section):
    kwp: ByFace = setting(
        0.0,
        "kW",
        "Rated power of additional plain PV, or a list with one value a roof face",
        each=(0, _MOST["kwp"]),
    )
    tilt_deg: ByFace | None = setting(
        None, "°", 'Its tilt, or a list; "auto" is the latitude', each=(0, _MOST["tilt_deg"])
    )
    azimuth_deg: ByFace | None = setting(
        None,
        "°",
        'Its facing, or a list: 0 north, 90 east; "auto" faces the equator',
        each=(0, _MOST["azimuth_deg"]),
    )
    max_kwp: ByFace | None = setting(
        None, "kW", 'The most that a face holds, or a list; "auto" is no limit', each=(0, _MOST["max_kwp"])
    )
    profile: tuple[float, ...] | None = setting(
        None, "kW", "A file with a year of its AC, in place of the model and the inverter", ""
    )
    profile_column: str | None = setting(None, "", "The column of that file, as HEADER[:UNIT]", "")
    profile_kwp: float = setting(1.0, "kW", "Rated power of the plant in that file", gt=0, le=1e7)
    utc_offset: float | None = utc_offset_key("that year")

    @field_validator(*_MOST)
    @classmethod
    def _in_range(cls, value: Any, info: ValidationInfo) -> Any:
        values, most = value if isinstance(value, tuple) else (value or 0.0,), _MOST[str(info.field_name)]
        if not 1 <= len(values) <= MOST_FACES or not 0 <= min(values) <= max(values) <= most:
            raise ValueError(f"give a number from 0 to {most:.10g}, or a list of up to {MOST_FACES}")
        return value

    @field_validator("profile", mode="before")
    @classmethod
    def _a_year(cls, value: Any) -> Any:
        return checked_hours(value, (YEAR_HOURS,), 0, 1e8)

    @field_validator("profile_column", mode="before")
    @classmethod
    def _as_text(cls, value: Any) -> Any:
        return f"{value:g}" if type(value) in (int, float) else value

    @model_validator(mode="after")
    def _faces_fit(self) -> Self:
        counts = {
            f"pv.{name}": len(value) for name in _MOST if isinstance(value := getattr(self, name), tuple)
        }
        if self.kwp:
            counts.setdefault("pv.kwp", 1)
        if len(set(counts.values())) > 1:
            each = ", ".join(f"{name} has {count}" for name, count in counts.items())
            raise ValueError(f"{each}: the numbers of faces differ. Give each list one value a face")
        for face in self.faces:
            if face.max_kwp is not None and face.kwp > face.max_kwp:
                raise ValueError(f"pv.kwp = {face.kwp:g} is above pv.max_kwp = {face.max_kwp:g}. Lower it")
        if self.profile and not PEAKS[0] <= (peak := max(self.profile) / self.profile_kwp) <= PEAKS[1]:
            raise ValueError(
                f"pv.profile peaks at {peak:.4g} kW for each kWp, where PV gives about 0.8. Give the rating "
                'of the plant in the file as pv.profile_kwp, or its unit as in pv.profile_column = ":W"'
            )
        return self

    @property
    def faces(self) -> list[Face]:
        values = [getattr(self, name) for name in Face._fields]
        count = max((len(each) for each in values if isinstance(each, tuple)), default=1)
        return [
            Face(*(each[at] if isinstance(each, tuple) else each for each in values)) for at in range(count)
        ]

    @property
    def total_kwp(self) -> float:
        return float(sum(self.kwp) if isinstance(self.kwp, tuple) else self.kwp)


class SidePvDesign(PartDesign):
    pv: SidePvKeys
    costs: PvPrices
    collector: Collector


def _array(face: Face) -> FlatArray:
    return FlatArray(tilt_deg=face.tilt_deg, azimuth_deg=face.azimuth_deg, sky_model="perez")


def _one_module(face: Face) -> Any:
    from plantsim.collectors.plain_pv import part as plain

    return plain.PlainPv(SimpleNamespace(array=_array(face), module=plain.Module(**OPEN_RACK)))


@functools.cache
def _m2_per_kwp() -> float:
    one = _one_module(Face(0.0, None, None, None))
    return float(one.aperture_m2 / one.rated_kw)


class SidePv(SupplyPart):
    design: SidePvDesign
    switches = ("pv.kwp",)
    absence = "no additional PV (pv.kwp = 0)"
    quantities: ClassVar = {
        "pv_beside_kwh": energy("Electricity of the additional PV"),
        AS_AC: energy("AC of the PV's profile"),
    }

    @property
    def present(self) -> bool:
        return bool(self.design.pv.total_kwp)

    @property
    def rated_kw(self) -> float:
        return self.design.pv.total_kwp

    @property
    def area_m2(self) -> float:
        return self.rated_kw * _m2_per_kwp()

    def idle(self) -> Iterator[Idle]:
        if self.design.pv.profile:
            yield Idle("pv", "tilt_deg azimuth_deg", "pv.profile gives the yield")
        else:
            yield Idle("pv", "profile_column profile_kwp utc_offset", "there is no pv.profile")

    def items(self) -> dict[str, Item]:
        return {"Additional PV": Item(self.design.costs.pv_per_kw * self.rated_kw)}

    def sizes(self, needs: Needs) -> Bounds:
        faces, most = self.design.pv.faces, needs.most_electricity / DULL_KWH_KWP
        is_listed = len(faces) > 1 or isinstance(self.design.pv.kwp, tuple)
        is_wanted = needs.is_offered and (
            is_listed or self.design.pv.profile or not self.design.collector.is_plain_pv
        )
        return {
            "pv.kwp" + f"[{at}]" * is_listed: (0.0, most if face.max_kwp is None else face.max_kwp)
            for at, face in enumerate(faces)
            if self.present or face.max_kwp or is_wanted
        }

    def facings(self, latitude: float | None) -> list[tuple[float, float] | None]:
        keys = self.design.pv
        return [_array(face).orientation(latitude) for face in keys.faces if face.kwp and not keys.profile]

    def sketch(self) -> Sketch:
        count = sum(face.kwp > 0 for face in self.design.pv.faces)
        box = Box("PV", f"{self.rated_kw:,.4g} kWp" + f", {count} faces" * (count > 1), 1, -1)
        return Sketch((box, AC_BUS), (Link(box.name, AC_BUS.name, "electricity"),))

    def title(self) -> str:
        return f"{rating_text(self.rated_kw)} kWp PV"

    def evidence(self) -> tuple[Evidence, ...]:
        from plantsim.collectors.plain_pv.part import MODULE, SUNLIGHT

        return (PROFILE,) if self.design.pv.profile else (SUNLIGHT, MODULE._replace(at_point=False))

    def provide(self, setting: Setting, columns: Mapping[str, Array]) -> Trace:
        keys = self.design.pv
        if profile := keys.profile:
            inputs = (profile, keys.utc_offset)
            power = setting.kept("pv profile", inputs, lambda: in_rows(*inputs, setting.weather))
            made = self.rated_kw / keys.profile_kwp * setting.hours * setting.weather._brighter * power
            return Trace({"electricity_kwh": made, "pv_beside_kwh": made, AS_AC: made})

        def per_kwp(face: Face) -> Array:
            setting.weather.require("ghi", purpose="the additional PV (pv.kwp)")
            one = _one_module(face)
            return np.asarray(one.run(setting.weather).columns["electricity_kwh"] / one.rated_kw)

        yields = [
            face.kwp
            * setting.kept(f"pv {at}", (face.tilt_deg, face.azimuth_deg), functools.partial(per_kwp, face))
            for at, face in enumerate(keys.faces)
            if face.kwp
        ]
        made = sum(yields[1:], yields[0])
        return Trace({"electricity_kwh": made, "pv_beside_kwh": made})

    def report(self, bus: Bus) -> Trace:
        trace = Trace({})
        if not bus.has_inverter and not self.design.pv.profile:
            trace.warnings.append(
                "The additional PV has no losses, so it gives about a fifth too much. PVWatts takes "
                "inverter.dc_loss_fraction = 0.1408 and inverter.efficiency = 0.96."
            )
        return trace
