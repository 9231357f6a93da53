"""What a site pays in a year without the plant and with it, as quantity times price."""

from typing import NamedTuple

from plantsim.base.text import in_sentence, rounded
from plantsim.money.appraisal import Appraisal
from plantsim.reports.blocks import Block, Column, Notes, Table
from plantsim.reports.glossary import NOISE, SAVING, Glossary
from plantsim.reports.wording import ABSENT, fixed
from plantsim.studies.result import Result


class Paid(NamedTuple):
    quantity: float = 0.0
    amount: float = 0.0


class BillRow(NamedTuple):
    label: str
    unit: str
    before: Paid
    after: Paid


def yearly_saving(result: Result) -> float:
    return float(result.summary["annual_value"] - result.summary["annual_upkeep"])


def rows_of(result: Result) -> list[BillRow]:
    """Of the first year. The amounts before, less those after, are the yearly saving."""
    appraisal, design = Appraisal(result), result.design
    bill, glossary = appraisal.account.first, Glossary(result.quantities, design)

    def total(name: str) -> float:
        return appraisal.what_if.total(appraisal.first.columns, name)

    def bought(label: str, unit: str, at: int, per_unit: float = 1.0) -> BillRow:
        need, cost = bill.needed[at] / per_unit, bill.baseline[at]
        return BillRow(
            label, unit, Paid(need, cost), Paid(need - bill.saved[at] / per_unit, cost - bill.worth[at])
        )

    lacking = bill.baseline.electricity - bill.worth.electricity - bill.to_grid
    before, after = (
        Paid(bill.needed.electricity, bill.baseline.electricity),
        Paid(total("import_kwh"), bill.to_grid),
    )
    rows = [
        BillRow("Electricity bought", "kWh", before, after),
        BillRow("Electricity exported", "kWh", Paid(), Paid(bill.exported, -bill.earned)),
        BillRow("Unmet load", "kWh", Paid(), Paid(total("unmet_kwh"), lacking)),
        bought("Heat from fuel", "kWh", 1),
        bought("Drinking water bought", "m³", 2, 1000),
    ]
    for label, item in (each for _, items in appraisal.items for each in items.items()):
        for use in item.running:
            name, quantity, unit = glossary.label(use.result), total(use.result), glossary.unit(use.result)
            paid = Paid(quantity, use.value * quantity)
            if unit == "L" and use.value < 0.05:  # Water is priced by the m³, and fuel by the litre.
                unit, paid = "m³", paid._replace(quantity=quantity / 1000)
            name = (
                name if name.startswith(label) or label.startswith(name) else f"{label}: {in_sentence(name)}"
            )
            rows.append(BillRow(name, unit, Paid(), paid))
    capital = appraisal.account.capital
    rows.append(BillRow("O&M", "", Paid(), Paid(capital, capital * design.costs.upkeep_fraction)))
    return [
        row
        for row in rows
        if max(map(abs, (*row.before, *row.after))) >= NOISE and (row.unit or row.after.amount)
    ]


def _terms(paid: Paid, unit: str, glossary: Glossary) -> str:
    if paid.quantity < NOISE:
        return ABSENT
    if not unit:
        return f"{rounded(100 * paid.amount / paid.quantity)} % of the capital"
    price = rounded(round(abs(paid.amount) / paid.quantity, 9), 4)
    return f"{glossary.value('load_kwh', paid.quantity)} {unit} × {price}"


def blocks(result: Result) -> list[Block]:
    design, rows = result.design, rows_of(result)
    glossary = Glossary(result.quantities, design)
    saving = yearly_saving(result)
    columns = [Column("", [*(row.label for row in rows), "Total", glossary.label(SAVING)], text=True)]
    sides = {"Without the plant": [row.before for row in rows], "With the plant": [row.after for row in rows]}
    decimals = glossary.decimals(SAVING, [sum(each.amount for each in side) for side in sides.values()])
    for (label, side), last in zip(sides.items(), ("", glossary.value(SAVING, saving)), strict=True):
        terms = [_terms(paid, row.unit, glossary) for paid, row in zip(side, rows, strict=True)]
        amounts = [*(each.amount for each in side), sum(each.amount for each in side)]
        columns += [
            Column(label, [*terms, "", ""], "quantity × price"),
            Column("", [*(fixed(each, decimals) for each in amounts), last], glossary.currency, tied=True),
        ]
    notes = []
    if "tariff" not in design.idle_tables and design.grid.connected:
        notes.append(
            "Under the site's tariff, a price of electricity is the year's mean, with the monthly charges."
        )
    if not design.grid.connected:
        notes.append(
            "The site has no grid. The saving and the payback assume that its electricity could be bought at "
            f"{design.costs.electricity_per_kwh:g} {glossary.currency}/kWh. Set costs.electricity_per_kwh "
            "to what it really costs there."
        )
    table = Table("The bills of the first year", columns, tones={len(rows): "total", len(rows) + 1: "good"})
    return [table, Notes(notes)]
