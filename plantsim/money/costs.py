"""Prices, tariffs and carbon factors that every kind of plant has. A kind adds the prices of its parts."""

from plantsim.base.schema import Section, setting


class Costs(Section):
    """Prices are real (constant money), in any one currency."""

    currency: str = setting("USD", "", "Label for money; nothing is converted", "", max_length=12)
    capital: float | None = setting(
        None,
        "money",
        'Installed cost of the whole plant; "auto" adds up the prices of its parts',
        ge=0,
        le=1e12,
    )
    upkeep_fraction: float = setting(
        0.015, "", "Operation and maintenance (O&M) a year, as a fraction of the capital", ge=0, le=1
    )
    discount_rate: float = setting(0.05, "", "Real discount rate a year", ge=0, le=1)
    lifetime_years: int = setting(25, "years", "Life of the plant", ge=1, le=100)
    electricity_per_kwh: float = setting(
        0.15, "money/kWh", "Price of electricity that is bought", ge=0, le=1e6
    )
    heat_per_kwh: float = setting(0.08, "money/kWh", "Price of heat from fuel, as hot water", ge=0, le=1e6)
    water_per_l: float = setting(0.01, "money/L", "Price of drinking water that is bought", ge=0, le=1e6)
    export_per_kwh: float = setting(0.0, "money/kWh", "Paid for electricity that is exported", ge=0, le=1e6)
    unmet_per_kwh: float | None = setting(
        None, "money/kWh", 'Cost of load that is not met; "auto" is costs.electricity_per_kwh', ge=0, le=1e6
    )
    degradation_fraction: float = setting(
        0.0, "", "Share of their output that cells lose each year", ge=0, le=0.1
    )
    electricity_co2_kg_kwh: float = setting(0.4, "kg/kWh", "CO₂ of the electricity replaced", ge=0, le=5)
    heat_co2_kg_kwh: float = setting(0.23, "kg/kWh", "CO₂ of the heat replaced", ge=0, le=5)
    water_co2_kg_l: float = setting(0.0015, "kg/L", "CO₂ of the drinking water replaced", ge=0, le=5)
