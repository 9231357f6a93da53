"""The keys of the hybrid. Published values are those of Dayaramani and Zhao."""

from typing import Literal

from plantsim.base.schema import Origin, Section, setting
from plantsim.parts.part import PartDesign

_P: Origin = "published"


class Cell(Section):
    """The PV cell, and the light that a tracking concentrator puts on it."""

    present: bool = setting(True, "", "Without the cell, the light falls on the module's hot side", _P)
    concentration: float = setting(
        15.0, "suns", "Light on the cell over direct sunlight", _P, ge=0.1, le=1000
    )
    area_m2: float = setting(0.01, "m²", "Area that is lit", _P, ge=1e-6, le=1)
    irradiance_w_m2: float = setting(
        1080.0,
        "W/m²",
        "Direct sunlight of the design point, and of the weather constant-sun",
        _P,
        ge=0,
        le=2000,
    )
    band_gap_v: float = setting(1.1, "V", "Band gap; it sets the current, not the voltage", _P, ge=0.9, le=3)
    load_ohm: float | None = setting(0.007, "Ω", 'Load; "auto" tracks the maximum power', _P, ge=0, le=1e6)
    contact_w_k: float = setting(300.0, "W/K", "From the cell to the module's hot side", _P, ge=0.01, le=1e6)


class Teg(Section):
    """The thermoelectric module. The legs are sized for the best efficiency at the design point."""

    pairs: int = setting(12, "", "Pairs of legs, in series", _P, ge=1, le=1000)
    seebeck_v_k: float = setting(0.0017, "V/K", "Seebeck coefficient of a pair", _P, ge=1e-6, le=0.01)
    conductivity_a_w_mk: float = setting(3.2, "W/m K", "Thermal conductivity of leg A", _P, ge=0.1, le=100)
    conductivity_b_w_mk: float = setting(2.1, "W/m K", "Thermal conductivity of leg B", _P, ge=0.1, le=100)
    resistivity_a_ohm_m: float = setting(2e-5, "Ω m", "Resistivity of leg A", _P, ge=1e-8, le=0.001)
    resistivity_b_ohm_m: float = setting(3e-5, "Ω m", "Resistivity of leg B", _P, ge=1e-8, le=0.001)
    load_ohm: float = setting(0.1, "Ω", "Load", _P, ge=0.01, le=1000)
    absorptance: float = setting(0.95, "", "Of the hot side, where there is no cell", _P, ge=0.01, le=1)


class Sink(Section):
    kind: Literal["oxygen", "air", "fixed"] = setting(
        "oxygen",
        "",
        "What cools the cold side: boiling oxygen, the weather's air, or a fixed temperature",
        _P,
    )
    conductance_w_k: float = setting(16.5, "W/K", "From the cold side to the sink", _P, ge=0.01, le=1e6)
    pressure_kpa: float = setting(101.325, "kPa", "Absolute pressure of the oxygen", _P, ge=1, le=5000)
    temp_c: float = setting(
        20.0, "°C", "The fixed temperature, or the air's at the design point", ge=-220, le=200
    )


class HybridPrices(Section):
    concentrator_per_m2: float = setting(
        700.0, "money/m²", "Optics and tracker, per area of aperture", ge=0, le=1e9
    )
    cell_per_m2: float = setting(2000.0, "money/m²", "Cell", ge=0, le=1e9)
    pair_each: float = setting(10.0, "money", "A thermoelectric pair", ge=0, le=1e9)
    sink_per_w_k: float = setting(
        5.0, "money/(W/K)", "Evaporator or cooler; oxygen is not priced", ge=0, le=1e9
    )


class HybridDesign(PartDesign):
    cell: Cell
    teg: Teg
    sink: Sink
    costs: HybridPrices
