"""The terms on which designs are set side by side: where they differ, and how to make them equal."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from plantsim.base.text import in_sentence
from plantsim.designs.design_file import flatten
from plantsim.designs.labels import label_of
from plantsim.designs.loading import design_keys, load_design
from plantsim.designs.shipped import is_shipped
from plantsim.money.costs import Costs
from plantsim.plants.design import Design
from plantsim.plants.idle import idle_keys, is_priced
from plantsim.site.demand import NEEDS, READING_KEYS
from plantsim.studies.result import Result

ELECTRICITY, HEAT, WATER, MONEY = ALL = ("electricity", "heat", "water", "money")
MOST_NAMED = 3  # keys in a sentence
_TARIFFS = (
    "currency",
    "electricity_per_kwh",
    "heat_per_kwh",
    "water_per_l",
    "export_per_kwh",
    "unmet_per_kwh",
)
_FINANCE = ("discount_rate", "lifetime_years", "upkeep_fraction")
_OF_FILES = {f"demand.{key}" for need in NEEDS.values() for key in (need.column, need.period, *READING_KEYS)}


class Group(NamedTuple):
    """`keys` are keys or their starts. `matters` says whether a design has any use for them."""

    name: str
    keys: tuple[str, ...]
    affects: tuple[str, ...]
    matters: Callable[[Design], Any] = lambda design: True


FEED = Group("feed water", ("feed.",), (WATER, MONEY), lambda design: design.desalters)
LOSSES = (
    Group(
        "losses",
        ("inverter.", "costs.degradation_fraction"),
        (ELECTRICITY, MONEY),
        lambda design: design.rated_kw,
    ),
    Group("losses", ("array.soiling_fraction",), ALL),
)
NEED = Group("needs", ("demand.", "grid."), (HEAT, WATER, MONEY))
TARIFFS = Group("tariffs", ("tariff.", "costs.fuel_per_l", *(f"costs.{name}" for name in _TARIFFS)), (MONEY,))
FINANCE = Group("financial terms", tuple(f"costs.{name}" for name in _FINANCE), (MONEY,))
OF_THE_SITE = (FEED, NEED, TARIFFS, FINANCE)
GROUPS = (FEED, *LOSSES, NEED, TARIFFS, FINANCE)


class Unequal(NamedTuple):
    what: str  # as in "feed water"
    sentence: str
    affects: tuple[str, ...]


def _values(design: Design, starts: tuple[str, ...]) -> dict[str, Any]:
    tables = {start.partition(".")[0] for start in starts} & set(type(design).model_fields)
    found = flatten({table: dict(getattr(design, table)) for table in sorted(tables)})
    return {key: value for key, value in found.items() if key.startswith(starts)}


def _shown(value: Any) -> str:
    """Even a short list is summed up, since its commas would break the sentence."""
    if isinstance(value, tuple):
        return f"{len(value):,} values with a mean of {sum(value) / len(value):.4g}"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:g}"
    return "auto" if value is None else str(value)


def _unit(design: Design, key: str, value: Any) -> str:
    unit = design_keys(design.kind)[key].unit.replace("money", design.costs.currency)
    return f" {unit}" if unit and isinstance(value, int | float) else ""


def _sentence(what: str, differing: Mapping[str, Mapping[str, Any]], remedy: str) -> str:
    said = []
    for key, values in list(differing.items())[:MOST_NAMED]:
        whose: dict[Any, list[str]] = {}
        for name, value in values.items():
            whose.setdefault(value, []).append(name)
        each = ", ".join(f"{_shown(value)} in {' and '.join(names)}" for value, names in whose.items())
        said.append(f"{label_of(key)} is {each}.")
    others = [in_sentence(label_of(key)) for key in list(differing)[MOST_NAMED:]]
    more = f" Others: {', '.join(others)}." * bool(others)
    return f"The designs' {what} differ{'s' * (what == FEED.name)}. {' '.join(said)}{more} {remedy}"


def inequalities(results: Mapping[str, Result]) -> list[Unequal]:
    """Only of keys that have an effect in the designs that differ."""
    designs = {name: result.design for name, result in results.items()}
    has_money = sum("capital_cost" in result.summary for result in results.values()) > 1
    found, differing, affected = list(_of_the_weather(results)), dict[str, Any](), dict[str, set[str]]()
    for group in GROUPS:
        users = {
            name: _values(design, group.keys) for name, design in designs.items() if group.matters(design)
        }
        keys = dict.fromkeys(key for values in users.values() for key in values if key not in _OF_FILES)
        for key in keys:
            values = {name: own[key] for name, own in users.items() if key in own}
            if len(set(values.values())) < 2 or (not has_money and key.startswith(("costs.", "tariff."))):
                continue
            if not key.startswith("inverter."):  # To have no inverter is a difference.
                values = {
                    name: value for name, value in values.items() if not idle_keys(designs[name], [key])
                }
            if len(set(values.values())) > 1:
                differing.setdefault(group.name, {})[key] = values
                affected.setdefault(group.name, set()).update(_affected(group, key))
    remedy = "--equal gives all of them the first design's."
    found += [
        Unequal(what, _sentence(what, keys, remedy), tuple(affected[what]))
        for what, keys in differing.items()
    ]
    return found + (list(_of_the_prices(designs)) if has_money else [])


def _affected(group: Group, key: str) -> tuple[str, ...]:
    return (MONEY,) if key.startswith("costs.") else group.affects


def _of_the_weather(results: Mapping[str, Result]) -> Iterable[Unequal]:
    first, *others = (result.weather for result in results.values())
    made_up = {result.weather.name for result in results.values()} == {first.name} and not first.site
    if any(each is not first and not each.data.index.equals(first.data.index) for each in others) or (
        not made_up and any(each is not first and not _is_alike(each.data, first.data) for each in others)
    ):
        each = ", ".join(
            f"{name} on {result.summary['hours'] / 24:,.4g} days of {result.weather.name or 'its own'} "
            f"from {result.weather.data.index[0]:%d %b}"
            for name, result in results.items()
        )
        yield Unequal(
            "weather", f"The designs' weather differs: {each}. --weather runs them all on one.", ALL
        )
    elif len({result.is_continued for result in results.values()}) > 1:
        warm = " and ".join(name for name, result in results.items() if result.is_continued)
        yield Unequal(
            "start", f"The designs' starts differ: only {warm} began with warm stores.", (HEAT, WATER)
        )


def _is_alike(one: Any, other: Any) -> bool:
    shared = [name for name in one if name in other]
    return bool(((one[shared] - other[shared]).abs() <= 1e-6).all(axis=None))


def _of_the_prices(designs: Mapping[str, Design]) -> Iterable[Unequal]:
    """Shipped prices of one thing that differ, and assumed beside published ones. Quotations may differ."""
    shipped = {
        name: {
            key: value
            for key, value in _values(design, ("costs.",)).items()
            if key[6:] not in Costs.model_fields and is_shipped(design, key) and design.costs.capital is None
        }
        for name, design in designs.items()
    }
    differing: dict[str, Any] = {}
    for key in dict.fromkeys(key for own in shipped.values() for key in own if key != "costs.array_per_m2"):
        values = {name: own[key] for name, own in shipped.items() if key in own}
        if len(set(values.values())) > 1:
            values = {name: value for name, value in values.items() if is_priced(designs[name], key)}
            differing |= {key: values} if len(set(values.values())) > 1 else {}
    if differing:
        remedy = f"To give all of them your own, set {', '.join(differing)}."
        yield Unequal("prices", _sentence("prices", differing, remedy), (MONEY,))
    key, whose = "costs.array_per_m2", dict[bool, list[str]]()
    for name, own in shipped.items():
        if key in own:
            whose.setdefault(own[key] == design_keys(designs[name].kind)[key].field.default, []).append(name)
    if len(whose) > 1:
        assumed, published = (" and ".join(whose[each]) for each in (True, False))
        sentence = (
            f"The collector's price is assumed in {assumed}, and published in {published}. To give all of "
            f"them your own, set {key}."
        )
        yield Unequal("prices", sentence, (MONEY,))


def equalised(
    designs: Sequence[Design],
    names: Sequence[str],
    groups: Iterable[Group] = GROUPS,
    also: Sequence[str] = (),
) -> tuple[list[Design], list[str]]:
    """Each with the terms of the first design that has a use for them, and a sentence for each that changed.

    The keys in `also` follow the first design's too, unless the user has set them.
    """
    wanted: dict[str, Any] = {}
    for group in groups:
        users = [design for design in designs if group.matters(design)] or designs
        for design in reversed(users):
            wanted |= _values(design, group.keys)
    offered = {key: value for key, value in _values(designs[0], tuple(also)).items() if key in also}
    found, notes = [], []
    for name, design in zip(names, designs, strict=True):
        asked = {key: value for key, value in offered.items() if key not in design.chosen} | wanted
        own = _values(design, tuple(asked))
        changes = {key: value for key, value in asked.items() if key in own and own[key] != value}
        if changes.keys() & {key for key in wanted if key.startswith("demand.")}:  # They only hold together.
            changes = {key: value for key, value in wanted.items() if key.startswith("demand.")} | changes
        found.append(load_design(design, changes).with_chosen(design.chosen) if changes else design)
        idle = idle_keys(found[-1], changes)
        if told := [
            f"{in_sentence(label_of(key))} from {_shown(own[key])} to {_shown(value)}"
            + _unit(design, key, value)
            for key, value in changes.items()
            if own[key] != value and key not in _OF_FILES and key not in idle
        ]:
            notes.append(f"For equal terms, {name} is changed: {', '.join(told)}.")
    return found, notes
