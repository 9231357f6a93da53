"""The price of plain PV, as a plant's collector or beside it."""

from plantsim.base.schema import Section, setting


class PvPrices(Section):
    pv_per_kw: float = setting(
        2900.0,
        "money/kW",
        "Plain PV, installed, without its inverter; the default is for a house",
        "published",
        ge=0,
        le=1e9,
    )
