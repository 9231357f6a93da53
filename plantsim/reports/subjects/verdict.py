"""The sentences that open a comparison: what is unequal, and then which design gives more, and how surely."""

from typing import NamedTuple

from plantsim.reports.blocks import Column, Table, Tile
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects.answers import period_of
from plantsim.reports.subjects.headline import MOST_TILES
from plantsim.reports.subjects.sure import LITTLE, input_name
from plantsim.reports.wording import change, listed
from plantsim.studies import terms
from plantsim.studies.comparison import Comparison
from plantsim.studies.ranges import Lead, lead
from plantsim.studies.result import Result

CLOSE = 0.02  # Without draws, a smaller difference names no winner.
CLEAR, TOO_CLOSE = "clear", "too close to call"
MEANING = "A difference is clear if it has the same sign in nine draws of ten."
NPV = "net_present_value"
# By result: what it is called, if not by its label, and what an inequality must affect to make it unfair.
PRODUCTS = {
    "water_made_l": ("drinking water", terms.WATER),
    "net_electricity_kwh": ("", terms.ELECTRICITY),
    "hot_water_kwh": ("solar heat", terms.HEAT),
    NPV: ("money", terms.MONEY),
}


class Finding(NamedTuple):
    """Of two designs the second against the first, and of more the best against the next."""

    site: str
    name: str
    design: str
    other: str
    new: float
    old: float
    size: float  # against which their difference is judged
    lead: Lead | None
    draws: int

    @property
    def is_equal(self) -> bool:
        return abs(self.new - self.old) <= 1e-9 * self.size

    @property
    def is_more(self) -> bool:
        """In most draws, where that is clear."""
        return (
            self.lead.above >= self.lead.below if self.lead and self.lead.is_clear else self.new >= self.old
        )

    @property
    def verdict(self) -> str:
        if self.lead and (self.lead.above or self.lead.below):
            return CLEAR if self.lead.is_clear and self.is_more == (self.new > self.old) else TOO_CLOSE
        return TOO_CLOSE * (not self.is_equal and abs(self.new - self.old) < CLOSE * self.size)

    @property
    def in_draws(self) -> str:
        if not self.lead or not (self.lead.above or self.lead.below):
            return "equal in every draw" * bool(self.lead)
        times = round(self.draws * (self.lead.above if self.is_more else self.lead.below))
        count = "all" if times == self.draws else f"{times:,} of"
        return f"{'more' if self.is_more else 'less'} in {count} {self.draws:,} draws"

    @property
    def driver(self) -> str:
        return input_name(self.lead.drivers[0][0]) if self.lead and self.lead.drivers else ""

    def difference(self, glossary: Glossary) -> tuple[str, str]:
        """With its sign, and its unit."""
        if self.is_equal:
            return "0", "%"
        if self.name != NPV and min(self.new, self.old) > 0:
            return change(self.new, self.old)
        gain = self.new - self.old
        return f"{'+' if gain > 0 else '-'}{glossary.value(self.name, abs(gain))}", glossary.unit(self.name)


def sites_of(comparison: Comparison) -> dict[str, Comparison]:
    return comparison.sites or {"": comparison}


def _unfair(comparison: Comparison) -> list[str]:
    affected = {what for each in comparison.unequal for what in each.affects}
    return [name for name, (_, what) in PRODUCTS.items() if what in affected and _made(comparison, name)]


def _label(glossary: Glossary, name: str) -> str:
    return PRODUCTS[name][0] or glossary.noun(name)


def findings(comparison: Comparison) -> list[Finding]:
    """For each site, and each product that is on equal terms."""
    found, unfair = [], _unfair(comparison)
    for site, own in sites_of(comparison).items():
        for name in (name for name in PRODUCTS if name not in unfair and _made(own, name)):
            amounts = {design: _amount(each, name) for design, each in own.results.items()}
            order = sorted(amounts, key=lambda each: -amounts[each]) if len(amounts) > 2 else [*amounts][::-1]
            design, other = order[:2]
            ours, theirs = own.results[design], own.results[other]
            size = max(abs(_cost(each)) for each in (ours, theirs)) if name == NPV else abs(amounts[other])
            paired = lead(ours.drawn, theirs.drawn, name) if ours.drawn and theirs.drawn else None
            draws = ours.drawn.values.shape[1] if paired else 0
            found.append(
                Finding(site, name, design, other, amounts[design], amounts[other], size, paired, draws)
            )
    return found


def of_comparison(comparison: Comparison, glossary: Glossary) -> str:
    """A paragraph for what is unequal, and one for each site."""
    lines, unfair, found = [], _unfair(comparison), findings(comparison)
    if comparison.unequal:
        differing = listed(list(dict.fromkeys(each.what for each in comparison.unequal)))
        lines.append(f"The designs are not on equal terms: they differ in {differing}.")
        if unfair:
            lines[0] += (
                f" So no winner is named for {listed([_label(glossary, name) for name in unfair], 'or')}."
            )
    for site, own in sites_of(comparison).items():
        lines.append(
            _at_one_site(own, glossary, site, {each.name: each for each in found if each.site == site})
        )
    return "\n".join(lines)


def tiles(comparison: Comparison, glossary: Glossary) -> list[Tile]:
    """With many sites, the first products have the room."""
    found = findings(comparison)
    names = list(dict.fromkeys(each.name for each in found))[
        : max(MOST_TILES // len(sites_of(comparison)), 1)
    ]
    return [
        Tile(
            _heading(glossary, each.name) + f" at {each.site}" * bool(each.site),
            *each.difference(glossary),
            f"{each.design} against {each.other}" + f": {each.verdict}" * bool(each.verdict),
        )
        for each in found
        if each.name in names
    ][:MOST_TILES]


def _heading(glossary: Glossary, name: str) -> str:
    label = glossary.label(name) if name == NPV else _label(glossary, name)
    return label[0].upper() + label[1:]


def table(comparison: Comparison, glossary: Glossary) -> Table:
    found = findings(comparison)
    columns = [
        Column("", [_heading(glossary, each.name) for each in found], text=True),
        Column("Site", [each.site for each in found], text=True),
        Column("Designs", [f"{each.design} against {each.other}" for each in found], text=True),
        Column("Difference", [" ".join(each.difference(glossary)) for each in found]),
        Column(
            "How sure", [": ".join(filter(None, [each.verdict, each.in_draws])) for each in found], text=True
        ),
        Column("Input that counts most", [each.driver.removeprefix("the ") for each in found], text=True),
    ]
    if len({each.design + each.other for each in found}) == 1:
        columns[2:4] = [columns[3]._replace(label=columns[2].cells[0])]
    return Table("", columns)


def _amount(result: Result, name: str) -> float:
    return float(
        result.summary.get(name, result.summary.get("distillate_l") if name == "water_made_l" else 0) or 0.0
    )


def _cost(result: Result) -> float:
    """A folder of release 0.1 has no net present cost."""
    return float(result.summary.get("lifetime_cost", result.summary["capital_cost"]))


def _made(comparison: Comparison, name: str) -> bool:
    results = comparison.results.values()
    return (
        all(NPV in each.summary for each in results)
        if name == NPV
        else any(_amount(each, name) > 0 for each in results)
    )


def _at_one_site(comparison: Comparison, glossary: Glossary, site: str, found: dict[str, Finding]) -> str:
    results, said, is_known = comparison.results, list[str](), False
    for name in (name for name in PRODUCTS if _made(comparison, name)):
        if each := found.get(name):
            is_minor = name == "hot_water_kwh" and said and abs(each.new - each.old) < CLOSE * each.size
            if not is_minor:
                said.append(_sentence(each, glossary, len(results) > 2, is_known))
                is_known = len(results) == 2 and (is_known or " than " in said[-1])
        elif name != NPV:
            cells = glossary.cells(name, [_amount(result, name) for result in results.values()])
            whose = [
                f"{f'{cell} {glossary.unit(name)}' if float(cell.replace(',', '')) else 'none'} from {design}"
                for design, cell in zip(results, cells, strict=True)
            ]
            said.append(f"{'The' if said else 'the'} {_label(glossary, name)} is {listed(whose)}.")
    hours = {each.summary["hours"] for each in results.values()}
    when = f"in {period_of(hours.pop())}" if len(hours) == 1 else "as they were run"
    opening = f"At {site} {when}" if site else when[0].upper() + when[1:]
    if found and all(each.is_equal for each in found.values()):
        said.append(f"Which is better is {TOO_CLOSE}.")
    areas = [each.summary["aperture_m2"] for each in results.values()]
    if said and not site and max(areas) > 1.005 * min(areas):
        least, most = glossary.cells("aperture_m2", [min(areas), max(areas)])
        said.append(f"Their apertures differ, from {least} to {most} m².")
    return f"{opening}, {' '.join(said) or 'no design gives anything.'}"


def _sentence(found: Finding, glossary: Glossary, has_others: bool, is_known: bool) -> str:
    """`is_known` says that an earlier sentence has named both designs."""
    label, (amount, unit) = _label(glossary, found.name), found.difference(glossary)
    against = f"the next, {found.other}" if has_others else found.other
    who, than = ("It", "") if is_known else (found.design, f" than {against}")
    by = f"{amount.lstrip('+-')} {unit} {'more' if found.new > found.old else 'less'}"
    if found.is_equal or amount == "0":
        what = (
            f"is worth as much as {against}" if found.name == NPV else f"makes as much {label} as {against}"
        )
    elif found.name == NPV:
        what = f"is worth {by} over its life{than}"
    elif unit == "times":
        what = f"makes {amount} times as much {label} as {against}"
    else:
        what = f"makes {by} {label}{than}"
    if found.lead and not (found.lead.above or found.lead.below):
        return f"{who} {what} in every draw."
    surely = ": ".join(filter(None, [found.verdict, found.in_draws]))
    if found.lead and found.driver:
        is_poor = sum(share for _, share in found.lead.drivers) < LITTLE
        role = "counts most" if found.verdict == CLEAR else "decides"
        surely += f", and {found.driver} {'counts most, though no input explains much' if is_poor else role}"
    return f"{who} {what}{f', which is {surely}' * bool(surely)}."
