"""What a report's figures rest on: how far each model is checked, and what the money assumes."""

from collections.abc import Container, Iterable
from typing import get_args

from plantsim.base.text import in_sentence
from plantsim.money.appraisal import PRODUCTS
from plantsim.parts.evidence import Basis, Evidence
from plantsim.plants.design import Design
from plantsim.plants.registry import kind_named
from plantsim.reports.blocks import Column, Notes, PageSection, Table
from plantsim.reports.subjects.prices import Priced, assumed_prices
from plantsim.reports.wording import as_given, listed
from plantsim.studies.result import Figures

TITLE = "What these figures rest on"
_IN_BRIEF: dict[Basis, str] = {
    "a measurement": "Checked against measurements",
    "another model": "Checked only against another model",
    "nothing": "Not checked",
}


def evidence_of(*designs: Design) -> list[Evidence]:
    return list(dict.fromkeys(each for design in designs for each in design.evidence))


def evidence_at(point: Figures) -> list[Evidence]:
    """Of the one part that an operating point or a log is of."""
    part = kind_named(point.design.kind).points[point.part](point.design)
    return [each for each in part.evidence() if each.at_point]


def basis_section(evidence: Iterable[Evidence], priced: Priced, varied: Container[str] = ()) -> PageSection:
    """For a page. `varied` keys have no one value."""
    once = {(each.model, each.sentence): each for each in evidence}
    rows = sorted(once.values(), key=lambda each: get_args(Basis).index(each.against))
    columns = [
        Column("Model", [each.model for each in rows], text=True),
        Column("Checked against", [each.against for each in rows], text=True),
        Column("What that means", [each.sentence for each in rows], text=True),
    ]
    measured = any(each.against == "a measurement" for each in rows)
    lead = "These figures are simulated. " + (
        "A check against measurements holds for the equipment and the days that were measured."
        if measured
        else "None of the models behind them has been checked against measurements."
    )
    payback = Notes(_payback(priced, varied) if priced else [], "What the payback assumes")
    return PageSection(TITLE, [Notes([lead]), Table("", columns, keys=3), payback])


def basis_in_brief(evidence: Iterable[Evidence], designs: Priced, varied: Container[str] = ()) -> list[str]:
    """For the terminal, and a report's first pages."""
    evidence = list(evidence)
    groups = {
        words: [in_sentence(each.model) for each in evidence if each.against == basis]
        for basis, words in _IN_BRIEF.items()
    }
    checked = " ".join(f"{words}: {', '.join(models)}." for words, models in groups.items() if models)
    simple = "The payback assumes constant prices, and leaves out tax, replacements and ageing."
    return [checked, *[" ".join([*assumed_prices(designs, varied), simple])] * bool(designs)]


def _payback(designs: Priced, varied: Container[str]) -> list[str]:
    terms: dict[str, list[str]] = {}
    for name, (design, results) in designs.items():
        for sentence in _terms(design, results, varied):
            terms.setdefault(sentence, []).append(name)
    return [
        "Every year has the weather that was simulated.",
        *(f"{listed(names)}: " * (len(names) < len(designs)) + text for text, names in terms.items()),
        "Prices stay constant, and tax and subsidies are left out. The simple payback is the capital over "
        "the first year's savings. The net present cost and the net present value also count interest, "
        "replacements, salvage and ageing.",
        *_own_losses(designs),
        *assumed_prices(designs, varied),
    ]


def _terms(design: Design, results: Container[str], varied: Container[str]) -> list[str]:
    costs = design.costs

    def amount(key: str, unit: str, scale: float = 1.0) -> str:
        if key == "water_per_l":
            unit, scale = f"{costs.currency}/m³", 1000
        return (
            "each row's value"
            if f"costs.{key}" in varied
            else f"{as_given(scale * getattr(costs, key))} {unit}"
        )

    tariffs = [
        f"{label} at {amount(price, f'{costs.currency}/{unit}')}"
        for name, (label, unit, price, _) in PRODUCTS.items()
        if name in results and (varied or _has(design, name))
    ]
    if has_tariff := "tariff" not in design.idle_tables and design.grid.connected:
        tariffs[0] = "electricity at the site's tariff, with the plant and without it"
    upkeep = amount("upkeep_fraction", "%", 100)
    if not design.uses_all("electricity") and design.grid.connected and not has_tariff:
        tariffs.append(f"exports at {amount('export_per_kwh', f'{costs.currency}/kWh')}")
    if design.generator.kw:
        tariffs.append(f"fuel at {amount('fuel_per_l', f'{costs.currency}/L')}")
    ageing = amount("degradation_fraction", "%", 100)
    ages = costs.degradation_fraction or "costs.degradation_fraction" in varied
    lossless = design.rated_kw and "inverter" in design.idle_tables and not design.pv.profile
    return [
        _counted(design),
        *[f"The payback values {listed(tariffs)}."] * bool(tariffs),
        f"A year's O&M is {upkeep} of the capital.",
        *[f"The cells lose {ageing} a year."] * bool(ages),
        *["There is no inverter, and no loss in the wiring."] * bool(lossless),
    ]


def _has(design: Design, product: str) -> bool:
    """Water has a value only with a desalter. Pumps give electricity one even where there are no cells."""
    return product != "distillate_l" or bool(design.desalters)


def _counted(design: Design) -> str:
    products = ["electricity"] * bool(design.rated_kw and design.uses_all("electricity"))
    products += ["water"] * (design.uses_all("water") and bool(design.desalters))
    if products:
        return f"The site is assumed to use all the {listed(products)} that the plant produces."
    return "Only what the site uses or exports has a value."


def _own_losses(designs: Priced) -> list[str]:
    """A datasheet may carry an electrical loss that the other collectors do not."""
    return [
        f"{name} has a loss of {100 * design.datasheet.pv_loss_fraction:g} % in its own electricity, "
        "which other collectors lack. For a comparison on equal terms, set datasheet.pv_loss_fraction to 0."
        for name, (design, _) in designs.items()
        if design.kind == "pvt"
        and "datasheet" not in design.idle_tables
        and design.datasheet.pv_w
        and design.datasheet.pv_loss_fraction
    ]
