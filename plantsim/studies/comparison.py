"""Several designs side by side on the same weather."""

import functools
from collections.abc import Sequence
from typing import Any

import pandas as pd

from plantsim.parts.quantities import Quantity, figure
from plantsim.studies.desalination import DESALINATION, desalination_figures
from plantsim.studies.ranges import lead
from plantsim.studies.result import Result
from plantsim.studies.terms import Unequal, inequalities

DEFAULT_PAIR = ("lcpv-old", "lcpv-new")
MOST_DESIGNS = 12
_OF_THE_SITE = ("import_kwh", "unmet_kwh", "water_used_l", "days_short_of_water")  # no yield of an area


class Comparison:
    """`results` maps each design's name to its `Result`. The first design is the baseline.

    At several sites, `sites` holds a comparison for each, and the names are as in "lcpv-new at Miami".
    """

    def __init__(
        self,
        results: dict[str, Result],
        notes: Sequence[str] = (),
        sites: "dict[str, Comparison] | None" = None,
    ) -> None:
        self.results, self.notes, self.sites = results, list(notes), sites or {}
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
            if (
                (quantity.main and quantity.combine == "sum" and name not in _OF_THE_SITE)
                or name == "ac_electricity_kwh"
            )
            and any(name in each.summary and each.summary["aperture_m2"] for each in results.values())
        ]
        for name in self._per_area:
            total = self.quantities[name]
            self.quantities[f"{name}_per_m2"] = figure(
                f"{total.label} per m²", f"{total.unit}/m²", total.main
            )

    @property
    def summaries(self) -> list[dict[str, Any]]:
        """Each summary, with `design`, its main totals per m² of aperture, and its desalter's figures."""
        if self.sites:
            return [
                {"design": row["design"], "site": site} | row
                for site, each in self.sites.items()
                for row in each.summaries
            ]
        rows, first = [], next(iter(self.results.values())).drawn
        for design, result in self.results.items():
            summary = result.summary
            per_area = {
                f"{name}_per_m2": summary[name] / summary["aperture_m2"]
                for name in self._per_area
                if name in summary and summary["aperture_m2"]
            }
            rows.append({"design": design, **summary, **per_area, **self._water[design]})
            if first and result.drawn:
                leads = {name: lead(result.drawn, first, name) for name in summary["ranges"]}
                rows[-1]["chance_higher"] = {name: each.chance for name, each in leads.items() if each}
        return rows

    @functools.cached_property
    def table(self) -> pd.DataFrame:
        """One row a design and one column a figure; NaN where a design has no such figure."""
        return pd.DataFrame(self.summaries, pd.Index(list(self.results), name="design"))[
            list(self.quantities)
        ].astype(float)

    @property
    def differences(self) -> pd.DataFrame:
        """`table` less its first row, or at several sites less the first row of each."""
        if self.sites:
            return pd.concat(
                each.differences.rename(index=lambda name, site=site: f"{name} at {site}")
                for site, each in self.sites.items()
            )
        return self.table.iloc[1:] - self.table.iloc[0]

    @functools.cached_property
    def unequal(self) -> list[Unequal]:
        return next(iter(self.sites.values())).unequal if self.sites else inequalities(self.results)

    @property
    def warnings(self) -> list[str]:
        """Where the designs are not on equal terms. Each result has its own warnings."""
        return [each.sentence for each in self.unequal]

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


def distinct_names(given: Sequence[str]) -> list[str]:
    names: list[str] = []
    for each in given:
        name, number = each, 1
        while name in names:
            number += 1
            name = f"{each} ({number})"
        names.append(name)
    return names
