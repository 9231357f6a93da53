"""Which of a design's prices are the user's own, and which are still assumed."""

from collections.abc import Container, Mapping

from plantsim.base.text import in_sentence
from plantsim.designs.labels import label_of
from plantsim.designs.shipped import is_shipped
from plantsim.money.appraisal import PRODUCTS
from plantsim.money.costs import Costs
from plantsim.plants.design import Design
from plantsim.plants.idle import is_priced
from plantsim.reports.wording import listed
from plantsim.studies.result import Result

# Designs that have costs, by name, each with the names of its results.
Priced = Mapping[str, tuple[Design, Container[str]]]


def priced(results: Result | Mapping[str, Result]) -> Priced:
    """Those that ran long enough to have costs."""
    named = {results.design.name: results} if isinstance(results, Result) else results
    return {
        name: (each.design, each.summary) for name, each in named.items() if "capital_cost" in each.summary
    }


def assumed_prices(designs: Priced, varied: Container[str] = ()) -> list[str]:
    """One sentence for all the designs, or none where the user has set every price that counts."""
    whose: dict[str, list[str]] = {}
    is_assumed = False
    for name, (design, results) in designs.items():
        keys = _keys(design, results, varied)
        own = [key for key in keys if key in varied or not _came_with_any(design, key, designs)]
        is_assumed = is_assumed or any(is_priced(design, key) for key in keys if key not in own)
        for key in own:
            if key in varied or is_priced(design, key):
                whose.setdefault(key, []).append(name)
    if not is_assumed:
        return []
    if not whose:
        return ["All prices and rates are assumed defaults. Set your own under [costs] in the design."]
    yours = [
        in_sentence(label_of(key)) + f" (in {listed(names)})" * (len(names) < len(designs))
        for key, names in whose.items()
    ]
    return [f"Your own: {listed(yours)}. The other prices and rates are assumed defaults."]


def _came_with_any(design: Design, key: str, designs: Priced) -> bool:
    """For equal terms, a design may have been given another's price."""
    name = key.removeprefix("costs.")
    value = getattr(design.costs, name)
    alike = [other for other, _ in designs.values() if dict(other.costs).get(name, ()) == value]
    return key not in design.chosen and any(is_shipped(other, key) for other in alike)


def _keys(design: Design, results: Container[str], varied: Container[str]) -> list[str]:
    """Of `[costs]`, less the tariffs of what is not made, and what a price for the whole replaces."""
    idle = {key for name, (_, _, *keys) in PRODUCTS.items() if name not in results for key in keys}
    idle |= {"export_per_kwh"} if design.uses_all("electricity") or not design.grid.connected else set()
    idle |= set() if design.costs.degradation_fraction else {"degradation_fraction"}
    idle |= {"electricity_per_kwh"} if design.tariff.per_kwh is not None else set()
    idle |= {"export_per_kwh"} if design.tariff.export_per_kwh is not None else set()
    whole_price = design.costs.capital is not None or "costs.capital" in varied
    return [
        f"costs.{name}"
        for name, value in design.costs
        if f"costs.{name}" in varied
        or (
            name not in {*idle, "currency"}
            and value is not None
            and (name in Costs.model_fields or not whole_price)
        )
    ]
