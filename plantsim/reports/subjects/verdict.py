"""The sentences that open a comparison: what is unequal, and then which design gives more, and how surely."""

from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects.answers import period_of
from plantsim.reports.subjects.sure import LITTLE, input_name
from plantsim.reports.wording import listed, rounded
from plantsim.studies import terms
from plantsim.studies.comparison import Comparison
from plantsim.studies.ranges import Lead, lead
from plantsim.studies.result import Result

CLOSE = 0.02  # Without draws, a smaller difference names no winner.
NPV = "net_present_value"
# By result: what it is called, and what an inequality must affect to make it unfair.
PRODUCTS = {
    "water_made_l": ("drinking water", terms.WATER),
    "net_electricity_kwh": ("electricity", terms.ELECTRICITY),
    "hot_water_kwh": ("solar heat", terms.HEAT),
    NPV: ("money", terms.MONEY),
}


def of_comparison(comparison: Comparison, glossary: Glossary) -> str:
    """A paragraph for what is unequal, and one for each site."""
    lines, unfair = [], {what for each in comparison.unequal for what in each.affects}
    if comparison.unequal:
        differing = listed(list(dict.fromkeys(each.what for each in comparison.unequal)))
        lines.append(f"The designs are not on equal terms: they differ in {differing}.")
        if affected := [
            label for name, (label, what) in PRODUCTS.items() if what in unfair and _made(comparison, name)
        ]:
            lines[0] += f" So no winner is named for {listed(affected, 'or')}."
    for site, own in (comparison.sites or {"": comparison}).items():
        lines.append(_at_one_site(own, glossary, f"At {site}" if site else "", unfair))
    return "\n".join(lines)


def _amount(result: Result, name: str) -> float:
    return float(
        result.summary.get(name, result.summary.get("distillate_l") if name == "water_made_l" else 0) or 0.0
    )


def _made(comparison: Comparison, name: str) -> bool:
    results = comparison.results.values()
    return (
        all(NPV in each.summary for each in results)
        if name == NPV
        else any(_amount(each, name) > 0 for each in results)
    )


def _at_one_site(comparison: Comparison, glossary: Glossary, where: str, unfair: set[str]) -> str:
    results, said = comparison.results, list[str]()
    for name, (label, what) in PRODUCTS.items():
        if not _made(comparison, name):
            continue
        amounts = {design: _amount(each, name) for design, each in results.items()}
        order = sorted(amounts, key=lambda design: -amounts[design]) if len(amounts) > 2 else [*amounts][::-1]
        is_minor = (
            name == "hot_water_kwh"
            and said
            and amounts[order[-1]]
            and abs(amounts[order[0]] / amounts[order[-1]] - 1) < CLOSE
        )
        if what in unfair and name != NPV:
            each = [f"{glossary.spoken(name, amount)} from {design}" for design, amount in amounts.items()]
            said.append(f"the {label} is {listed(each)}.")
        elif what not in unfair and not is_minor:
            said.append(
                _pair(
                    comparison,
                    glossary,
                    name,
                    order[0],
                    order[1],
                    len(results) == 2 and any(" than " in each for each in said),
                )
            )
    hours = {each.summary["hours"] for each in results.values()}
    when = f"in {period_of(hours.pop())}" if len(hours) == 1 else "as they were run"
    opening = f"{where} {when}" if where else when[0].upper() + when[1:]
    if not said:
        return f"{opening}, no design gives anything."
    said = [
        f"{opening}, {said[0]}",
        *(each[0].upper() + each[1:] if each.startswith("the ") else each for each in said[1:]),
    ]
    apertures = [each.summary["aperture_m2"] for each in results.values()]
    if not where and max(apertures) > 1.005 * min(apertures):
        said.append(
            f"Their apertures differ, from {rounded(min(apertures))} to {rounded(max(apertures))} m²."
        )
    return " ".join(said)


def _pair(
    comparison: Comparison, glossary: Glossary, name: str, design: str, other: str, is_known: bool
) -> str:
    """Of two designs the second against the first, and of more the best against the next.

    `is_known` says that an earlier sentence has named both.
    """
    results, label = comparison.results, PRODUCTS[name][0]
    new, old = (_amount(results[each], name) for each in (design, other))
    against = other if len(results) == 2 else f"the next, {other}"
    who, than = ("It", "") if is_known else (design, f" than {against}")
    size = (
        max(abs(results[each].summary["lifetime_cost"]) for each in (design, other))
        if name == NPV
        else abs(old)
    )
    if abs(new - old) <= 1e-9 * size:
        what = f"is worth as much as {against}" if name == NPV else f"makes as much {label} as {against}"
    elif name == NPV:
        gain = glossary.spoken(name, abs(new - old))
        what = f"is worth {gain} {'more' if new > old else 'less'} over its life{than}"
    elif old <= 0 or new <= 0:
        now, before = (glossary.spoken(name, each) if each else "none" for each in (new, old))
        return f"{design} makes {f'{now} of' if new else 'no'} {label}, and {other} {before}."
    elif new > 2 * old:
        what = f"makes {rounded(new / old, 2)} times as much {label} as {against}"
    else:
        percent = abs(100 * (new / old - 1))
        digits = 0 if percent >= 10 else 1 if percent >= 0.1 else 2
        change = f"{percent:.{digits}f} %" if percent >= 0.01 else "under 0.01 %"
        what = f"makes {change} {'more' if new > old else 'less'} {label}{than}"
    ours, theirs = results[design].drawn, results[other].drawn
    if ours and theirs and (found := lead(ours, theirs, name)):
        return f"{who} {what}{_how_surely(found, new - old, ours.values.shape[1])}."
    return f"{who} {what}{', which is too close to call' * (1e-9 * size < abs(new - old) < CLOSE * size)}."


def _how_surely(found: Lead, difference: float, count: int) -> str:
    if not found.above and not found.below:
        return ", in every draw, so it is too close to call"
    is_more = found.above >= found.below if found.is_clear else difference >= 0
    times = round(count * (found.above if is_more else found.below))
    said = (
        f"{'more' if is_more else 'less'} in {'all' if times == count else f'{times:,} of'} {count:,} draws"
    )
    is_clear = found.is_clear and is_more == (difference > 0)
    if found.drivers:
        is_poor = sum(share for _, share in found.drivers) < LITTLE
        role = "sets its size" if is_clear else "decides"
        role = "counts most, though no input explains much" if is_poor else role
        said += f", and {input_name(found.drivers[0][0])} {role}"
    return f", which is {'clear' if is_clear else 'too close to call'}: {said}"
