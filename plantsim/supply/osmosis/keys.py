"""The keys of reverse osmosis, and the elements that it knows."""

from typing import Literal, Self

from pydantic import model_validator

from plantsim.base.schema import Section, setting
from plantsim.parts.idle_keys import refuse_idle
from plantsim.parts.part import PartDesign
from plantsim.site.feed import Feed
from plantsim.supply.osmosis.element import Element, ElementSheet, from_sheet

SHEETS = {
    "SW30-2540": ElementSheet(2.8, 2.6, 0.994, 32.0, 55.0, 0.08, 69.0),
    "SW30HR LE-4040": ElementSheet(7.9, 6.1, 0.9975, 32.0, 55.0, 0.08, 83.0),
    "BW30-4040": ElementSheet(7.2, 9.1, 0.995, 2.0, 15.5, 0.15, 41.0),
}
MEASURED = Element(SHEETS["SW30-2540"], 1.27, 0.065)  # fitted; see docs/models/ro.md
_OWN = SHEETS["SW30HR LE-4040"]
_SHEET_KEYS = (
    "area_m2",
    "test_m3_day",
    "test_rejection",
    "test_salt_g_l",
    "test_bar",
    "test_recovery",
    "max_pressure_bar",
)


class OsmosisKeys(Section):
    units: int = setting(0, "", "Reverse osmosis units in parallel; 0 is none", ge=0, le=10_000)
    elements: int = setting(1, "", "Elements in series in a unit", ge=1, le=12)
    element: Literal["SW30-2540", "SW30HR LE-4040", "BW30-4040", "datasheet"] = setting(
        "SW30-2540", "", 'A FilmTec element (BW is for brackish water), or "datasheet" for the keys below', ""
    )
    feed_l_h: float | None = setting(
        None,
        "L/h",
        """Feed of one unit; "auto" gives each element its test point's recovery, within its limit""",
        ge=1,
        le=1e6,
    )
    pressure_bar: float | None = setting(
        None, "bar", 'Feed pressure, gauge; "auto" gives a usual flux for the salinity', ge=0, le=150
    )
    salt: Literal["sea", "nacl"] = setting(
        "sea", "", "The feed's salt: that of seawater, or NaCl as in a test"
    )
    max_salt_mg_l: float = setting(
        500.0, "mg/L", "Limit for the permeate, above which a run warns", "published", gt=0, le=1e5
    )
    energy_recovery: float = setting(
        0.9, "", "Share of the brine's hydraulic power that is taken back; 0 is no device", ge=0, le=0.98
    )
    pump_efficiency: float = setting(0.7, "", "Of the pumps with their motors", ge=0.1, le=1)
    area_m2: float = setting(_OWN.area_m2, "m²", "Datasheet: active area", "published", ge=0.1, le=100)
    test_m3_day: float = setting(
        _OWN.permeate_m3_day, "m³/day", "Datasheet: permeate at 25 °C", "published", ge=0.01, le=200
    )
    test_rejection: float = setting(
        _OWN.rejection, "", "Datasheet: salt rejection", "published", ge=0.5, le=0.9999
    )
    test_salt_g_l: float = setting(
        _OWN.salt_g_l, "g/L", "Datasheet: NaCl in the feed", "published", ge=0.05, le=80
    )
    test_bar: float = setting(_OWN.pressure_bar, "bar", "Datasheet: feed pressure", "published", ge=1, le=150)
    test_recovery: float = setting(_OWN.recovery, "", "Datasheet: recovery", "published", ge=0.01, le=0.5)
    max_pressure_bar: float = setting(
        _OWN.max_pressure_bar, "bar", "Datasheet: highest pressure", "published", ge=1, le=150
    )

    @model_validator(mode="after")
    def _is_an_element(self) -> Self:
        if self.element != "datasheet":
            refuse_idle(self, "ro", f'ro.element = "{self.element}", and not "datasheet"', _SHEET_KEYS)
        elif not self.chosen.water:
            raise ValueError(
                f"ro.test_bar = {self.test_bar:g} cannot drive water out of ro.test_salt_g_l = "
                f"{self.test_salt_g_l:g} at that flow and recovery. Check the datasheet's figures and units"
            )
        return self

    @property
    def sheet(self) -> ElementSheet:
        return SHEETS.get(self.element) or ElementSheet(*(getattr(self, key) for key in _SHEET_KEYS))

    @property
    def chosen(self) -> Element:
        element = MEASURED if self.element == "SW30-2540" else from_sheet(self.sheet)
        return element._replace(in_sea_salt=self.salt == "sea")


class OsmosisPrices(Section):
    ro_each: float = setting(
        5000.0, "money", "A reverse osmosis unit's pumps, energy recovery, filters and controls", ge=0, le=1e9
    )
    ro_per_m2: float = setting(
        200.0, "money/m²", "What they and the vessels add, per m² of membrane", ge=0, le=1e9
    )
    ro_membrane_per_m2: float = setting(30.0, "money/m²", "Its membranes", "published", ge=0, le=1e9)
    ro_per_m3: float = setting(
        0.0, "money/m³", "Its intake, pretreatment and consumables, per m³ of permeate", ge=0, le=1e6
    )
    ro_membrane_life_years: int = setting(5, "years", "Life of those membranes", "published", ge=1, le=100)


class OsmosisDesign(PartDesign):
    ro: OsmosisKeys
    feed: Feed
    costs: OsmosisPrices
