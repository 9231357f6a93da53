"""How sure a result is: its ranges from draws, and the inputs behind them."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import replace

from plantsim.base.text import in_sentence, rounded
from plantsim.designs.labels import label_of
from plantsim.designs.loading import design_keys
from plantsim.reports.blocks import Block, Column, Notes, PageSection, Table
from plantsim.reports.glossary import Glossary
from plantsim.reports.subjects import basis, prices, supply
from plantsim.reports.wording import ABSENT, listed
from plantsim.studies.inputs import NEED, SUN
from plantsim.studies.result import Result

TITLE = "How sure this is"
LITTLE = 0.6  # of the variance, that the inputs explain
FEW_DRAWS = 50
_SOURCES = {"measured": "our errors against measurements", "yours": "your own"}
_SPARE = (
    "incident_kwh",
    "pump_kwh",
    "cell_efficiency",
    "cell_temp_max_c",
    "tank_temp_max_c",
    "gain_output_ratio",
)


def input_name(key: str) -> str:
    """For a sentence."""
    return {SUN: "the sunlight", NEED: "the size of the needs"}.get(
        key
    ) or f"the {in_sentence(label_of(key))}"


def caveat(result: Result) -> str:
    count = result.drawn.values.shape[1]
    return (
        f"The doubtful inputs were drawn {count:,} times, and a range holds eight draws of ten. The draws "
        "leave out whatever the models leave out."
    ) + " With so few draws, an input may be named by chance." * (count < FEW_DRAWS)


def _end(glossary: Glossary, name: str, value: float | None) -> str:
    """Draws give three digits at most."""
    if value is None or glossary.unit(name) == "years":
        return glossary.value(name, value)
    return rounded(round(value * glossary.scale(name), 6))


def between(glossary: Glossary, name: str, ends: Sequence[float | None]) -> str:
    """As in: 120 to 150 kWh."""
    low, _, high = ends
    if low is None:
        return "never" if name == "payback_years" else "unknown"
    unit = "" if high is None else glossary.unit(name)
    return f"{_end(glossary, name, low)} to {_end(glossary, name, high)} {unit}".strip()


def in_brief(result: Result, names: Iterable[str]) -> list[str]:
    """One sentence on the first of these results, and on the payback."""
    ranges, glossary = result.summary.get("ranges", {}), Glossary(result.quantities, result.design)
    shown = [name for name in names if name in ranges][:1]
    shown += ["payback_years"] * bool(result.summary.get("payback_years") and "payback_years" in ranges)
    said = [f"the {glossary.noun(name)} is {between(glossary, name, ranges[name])}" for name in shown]
    return [f"In eight draws of ten, {listed(said)}."] if said else []


def driven_by(drivers: Sequence[Sequence[object]]) -> str:
    shares = [(str(key), float(share)) for key, share in drivers]  # type: ignore[arg-type]
    named = [
        f"{input_name(key).removeprefix('the ')} ({100 * share:.0f} %)"
        for key, share in shares[:2]
        if share >= 0.1
    ]
    is_poor = bool(shares) and sum(share for _, share in shares) < LITTLE
    return "; ".join(filter(None, [", ".join(named), "a straight line explains little" * is_poor]))


def ranges_table(result: Result, only: Container[str] | None = None) -> Table:
    glossary, totals = Glossary(result.quantities, result.design), result.summary
    names = [
        name for name, ends in totals.get("ranges", {}).items() if name not in _SPARE and ends[0] != ends[2]
    ]
    if only is not None:
        names = [name for name in names if name in only]
    cells = [
        [glossary.value(name, totals[name]), *(_end(glossary, name, each) for each in totals["ranges"][name])]
        for name in names
    ]
    columns = [
        Column("", list(map(glossary.label, names)), text=True),
        Column("", list(map(glossary.unit, names)), text=True),
    ]
    columns += [
        Column(label, [row[at] for row in cells])
        for at, label in enumerate(("As given", "Low", "Middle", "High"))
    ]
    columns.append(Column("Driven by", [driven_by(totals["drivers"][name]) for name in names], text=True))
    return Table("Ranges", columns, keys=2)


def inputs_table(results: Iterable[Result]) -> Table:
    rows = {}
    for result in results:
        keys, glossary = design_keys(result.design.kind), Glossary({}, result.design)
        for each in result.drawn.inputs if result.drawn else ():
            key, low, high, source, _ = each.doubt
            unit = glossary.priced(keys[key].unit) if key in keys else "times"
            rows[key, low, high] = (
                each.label,
                f"{rounded(max(low, each.least))} to {rounded(min(high, each.most))}",
                unit,
                _SOURCES.get(source, source),
            )
    headings = ("Input", "Range", "Unit", "Source")
    columns = [
        Column(label, [row[at] for row in rows.values()], text=True) for at, label in enumerate(headings)
    ]
    return Table("The doubtful inputs", columns)


def in_short(result: Result) -> tuple[Table, Notes]:
    """The ranges of the headline figures, and how far the models are checked."""
    names = {*(row.made for row in supply.supplied(result)), "capital_cost", "lifetime_cost", "payback_years"}
    notes = [caveat(result)] if result.drawn else []
    notes += basis.basis_in_brief(result.design.evidence, prices.priced(result))
    return ranges_table(result, names), Notes(notes)


def section(result: Result) -> PageSection:
    hint = ["No ranges were drawn. To see them, add --draws 100."] * ("ranges" not in result.summary)
    table, notes = in_short(result)
    return PageSection(TITLE, [replace(table, title=""), notes, Notes(hint)])


def details(result: Result) -> list[Block]:
    """A stored result holds its ranges, and not its draws."""
    return [replace(ranges_table(result), title=""), inputs_table([result])]


def side_by_side(results: Mapping[str, Result], glossary: Glossary, names: Iterable[str]) -> list[Block]:
    """Of several designs."""
    ranges = {design: each.summary["ranges"] for design, each in results.items() if each.drawn}
    if not (names := [name for name in names if any(name in own for own in ranges.values())]):
        return []
    columns = [
        Column("", list(map(glossary.label, names)), text=True),
        Column("", list(map(glossary.unit, names)), text=True),
    ]
    for design, own in ranges.items():
        cells = [
            between(glossary, n, own[n]).removesuffix(glossary.unit(n)).strip() if n in own else ABSENT
            for n in names
        ]
        columns.append(Column(design, cells))
    return [Table("Ranges", columns, keys=2), Notes([caveat(next(iter(results.values())))])]
