"""Several designs side by side on the same weather."""

import functools
from collections.abc import Sequence
from typing import Any

import pandas as pd

from plantsim.base.errors import InputError
from plantsim.designs.loading import DesignSource, load_design
from plantsim.money.appraisal import PRODUCTS
from plantsim.parts.quantities import Quantity, figure
from plantsim.plants.design import Design
from plantsim.studies.desalination import DESALINATION, desalination_figures
from plantsim.studies.result import Result
from plantsim.studies.simulation import simulate
from plantsim.studies.weather_choice import WeatherSource, makes_its_weather, weather_for

DEFAULT_PAIR = ("lcpv-old", "lcpv-new")
MOST_DESIGNS = 12
_OF_THE_SITE = ("import_kwh", "unmet_kwh", "water_used_l", "days_short_of_water")  # no yield of an area


class Comparison:
    """`results` maps each design's name to its `Result`. The first design is the baseline."""

    def __init__(self, results: dict[str, Result]) -> None:
        self.results = results
        self.quantities: dict[str, Quantity] = {}
        for result in results.values():
            self.quantities |= {
                name: result.quantities[name]
                for name in result.summary
                if name in result.quantities and not (name in self.quantities and self.quantities[name].main)
            }
        self._water = {
            name: desalination_figures(result.summary, result.design.desalters)
            for name, result in results.items()
        }
        self.quantities |= {
            name: each
            for name, each in DESALINATION.items()
            if any(name in own for own in self._water.values())
        }
        self._per_area = [
            name
            for name, quantity in self.quantities.items()
            if quantity.main and quantity.combine == "sum" and name not in _OF_THE_SITE
        ]
        for name in self._per_area:
            total = self.quantities[name]
            self.quantities[f"{name}_per_m2"] = figure(f"{total.label} per m²", f"{total.unit}/m²", main=True)

    @property
    def summaries(self) -> list[dict[str, Any]]:
        """Each summary, with `design`, its main totals per m² of aperture, and its desalter's figures."""
        rows = []
        for design, result in self.results.items():
            summary = result.summary
            per_area = {
                f"{name}_per_m2": summary[name] / summary["aperture_m2"]
                for name in self._per_area
                if name in summary and summary["aperture_m2"]
            }
            rows.append({"design": design, **summary, **per_area, **self._water[design]})
        return rows

    @functools.cached_property
    def table(self) -> pd.DataFrame:
        """One row a design and one column a figure; NaN where a design has no such figure."""
        return pd.DataFrame(self.summaries).set_index("design")[list(self.quantities)].astype(float)

    @property
    def differences(self) -> pd.DataFrame:
        """`table` less its first row."""
        return self.table.iloc[1:] - self.table.iloc[0]

    @property
    def warnings(self) -> list[str]:
        """Where the designs' money is not worked out on the same terms. Each result has its own warnings."""
        priced = {name: result for name, result in self.results.items() if "capital_cost" in result.summary}
        tariffs = {price: product for product, (_, _, price, _) in PRODUCTS.items()}
        tariffs["export_per_kwh"] = "export_kwh"
        rates = dict.fromkeys(("discount_rate", "lifetime_years"), "capital_cost")
        found = []
        for what, keys in (("tariffs", tariffs), ("financial terms", rates)):
            differing = []
            for key, needs in keys.items():
                values = {n: getattr(r.design.costs, key) for n, r in priced.items() if needs in r.summary}
                if len(set(values.values())) > 1:
                    each = ", ".join(f"{value:g} in {name}" for name, value in values.items())
                    differing.append(f"costs.{key} is {each}")
            if differing:
                found.append(
                    f"The designs' {what} differ, so their money is not compared on equal terms: "
                    f"{'; '.join(differing)}. Use --set to give all of them one value."
                )
        return found

    def __repr__(self) -> str:
        return f"<Comparison of {', '.join(map(repr, self.results))}>"

    def _repr_html_(self) -> str:
        labels = {
            name: quantity.label + (f" ({quantity.unit})" if quantity.unit else "")
            for name, quantity in self.quantities.items()
            if quantity.main
        }
        return str(
            self.table[list(labels)]
            .rename(columns=labels)
            .T.to_html(float_format="{:,.5g}".format, na_rep="–")
        )


def distinct_names(designs: Sequence[Design]) -> list[str]:
    names: list[str] = []
    for design in designs:
        name, number = design.name, 1
        while name in names:
            number += 1
            name = f"{design.name} ({number})"
        names.append(name)
    return names


def compare(
    designs: Sequence[DesignSource] = DEFAULT_PAIR, weather: WeatherSource | None = None
) -> Comparison:
    """Run several designs on the same weather.

    designs: a list of built-in names, TOML files or `Design`s.
    weather: a `Weather`, anything that `read_weather` takes, or None for the first design's.

    Returns a `Comparison`, with the `results`, a `table` of their summaries, and their daily `differences`.

    >>> table = plantsim.compare(["lcpv-old", "lcpv-new"], "miami").table
    """
    if (
        isinstance(designs, str | Design)
        or not isinstance(designs, Sequence)
        or not 2 <= len(designs) <= MOST_DESIGNS
    ):
        raise InputError(
            f"compare takes a list of 2 to {MOST_DESIGNS} designs, such as lcpv-old lcpv-new.",
            "For more, use sweep.",
        )
    loaded = [load_design(design) for design in designs]
    shared = weather_for(loaded[0], weather)
    results: dict[str, Result] = {}
    for name, design in zip(distinct_names(loaded), loaded, strict=True):
        alike = design.model_copy(update={"weather": loaded[0].weather})
        # Made-up weather follows each design's own keys, as it would in a run.
        results[name] = simulate(alike, None if weather is None and makes_its_weather(alike) else shared)
    return Comparison(results)
