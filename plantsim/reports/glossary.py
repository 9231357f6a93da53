"""How result names are labelled, scaled and rounded for a reader."""

import functools
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from plantsim.base.errors import InputError, suggestion
from plantsim.base.text import counted, in_sentence, rating_text, rounded
from plantsim.parts.quantities import Quantity, energy, figure, is_share
from plantsim.reports.wording import as_given, decimals_for, fixed, is_number

if TYPE_CHECKING:
    from plantsim.plants.design import Design

# Main totals that a plant takes in or that follow from others; the rest are what it gives.
_NOT_OUTPUTS: tuple[str, ...] = ("incident_kwh", "pump_kwh", "net_electricity_kwh", "auxiliary_kwh")
_NOT_OUTPUTS += ("import_kwh", "unmet_kwh", "water_used_l", "days_short_of_water")
_NOT_PRODUCTS = ("heat_collected_kwh", "pv_kwh", "teg_kwh", "oxygen_kg")  # They end in another, or are spent.
_ONE_DECIMAL = ("°C", "K", "years", "h")
_AMOUNTS = ("kWh", "kW", "L", "kg", "h", "days")
NOISE = 5e-4  # of those units. Less is shown as 0.
SMALLEST_PLANT = 0.1  # m². Below this, even such amounts count.
DC, AC, NET = "electricity_kwh", "ac_electricity_kwh", "net_electricity_kwh"
SAVING, FROM_STORE = "yearly_saving", "heat_from_store_kwh"
# Figures that reports work out from results.
_DERIVED = {SAVING: figure("Yearly saving", "money/year"), FROM_STORE: energy("Heat taken from store")}


class Glossary:
    """Shares are shown in per cent, money in the design's currency, and the cost of water per m³.

    A figure has one rounding, in sentences, tiles and tables. Electricity is AC where there is an inverter.
    """

    def __init__(self, quantities: Mapping[str, Quantity], *designs: "Design") -> None:
        self.quantities, self._designs = quantities, designs
        currencies = {design.costs.currency for design in designs}
        self.has_mixed_money = len(currencies) > 1
        self.currency = currencies.pop() if len(currencies) == 1 else "own currency"

    @functools.cached_property
    def idle(self) -> frozenset[str]:
        """The results that mean nothing for any of the designs."""
        each = [design.idle_results for design in self._designs]
        return frozenset.intersection(*each) if each else frozenset()

    def __getitem__(self, name: str) -> Quantity:
        known = self.quantities.get(name) or _DERIVED.get(name)
        return known or figure(name.replace("_", " ").capitalize(), "")

    @functools.cached_property
    def _gives_ac(self) -> set[bool]:
        """Of the designs that have cells."""
        return {design.gives_ac for design in self._designs if design.rated_kw}

    @functools.cached_property
    def _is_plant(self) -> bool:
        """And no laboratory cell, whose thousandths count."""
        areas = [design.aperture_m2 for design in self._designs]
        return bool(areas) and not any(0 < area < SMALLEST_PLANT for area in areas)

    @property
    def electricity(self) -> str:
        """The result that readers are given as the plant's electricity."""
        return AC if any(self._gives_ac) else DC

    def label(self, name: str) -> str:
        label = self[name].label
        if name.startswith(NET) and len(self._gives_ac) == 1:
            return label.replace("Net", "Net AC" if any(self._gives_ac) else "Net DC")
        return label

    def noun(self, name: str) -> str:
        """For a sentence, as in "90 L of drinking water"."""
        return in_sentence(self.label(name)).removesuffix(" produced")

    def scale(self, name: str) -> int:
        unit = self[name].unit
        return 100 if is_share(name) and not unit else 1000 if unit == "money/L" and "." not in name else 1

    def unit(self, name: str) -> str:
        return {100: "%", 1000: self.priced("money/m³")}.get(self.scale(name)) or self.stored_unit(name)

    def stored_unit(self, name: str) -> str:
        """The unit of the number that files hold."""
        return "0 to 1" if self.scale(name) == 100 else self.priced(self[name].unit)

    def priced(self, unit: str) -> str:
        return unit.replace("money", self.currency)

    def titled(self, name: str) -> str:
        unit = self.unit(name)
        return f"{self.label(name)} ({unit})" if unit else self.label(name)

    def decimals(self, name: str, values: Iterable[Any], digits: int = 4, apart: bool = False) -> int | None:
        shown, unit = [value * self.scale(name) for value in values if is_number(value)], self[name].unit
        decimals, largest = decimals_for(shown, digits, apart), max(map(abs, shown), default=0.0)
        if apart or "." in name:
            return decimals
        if unit in _AMOUNTS and self._is_plant and largest < 0.1:
            return 3 if largest >= NOISE else 0
        if unit in ("money", "money/year") and largest >= 10 and decimals:
            return 0
        return 1 if unit in _ONE_DECIMAL and decimals and digits == 4 else decimals

    def cells(self, name: str, values: Iterable[Any], apart: bool = False) -> list[str]:
        """Values in the unit of `unit`, all to the same decimals."""
        values, digits = list(values), 3 if name.startswith("balance_error") else 4
        decimals = self.decimals(name, values, digits, apart)
        return [self.cell(name, value, decimals, digits=digits) for value in values]

    def cell(self, name: str, value: Any, decimals: int | None, sign: bool = False, digits: int = 4) -> str:
        if isinstance(value, str):
            return value
        if name == "payback_years" and not is_number(value):
            return "never"
        return fixed(value * self.scale(name) if is_number(value) else None, decimals, sign, digits - 1)

    def value(self, name: str, value: Any) -> str:
        is_rating = name in ("rated_kw", "area_m2") and is_number(value)
        return rating_text(value) if is_rating else self.cells(name, [value])[0]

    def spoken(self, name: str, value: Any, digits: int | None = None) -> str:
        """For a sentence, with its unit. Unless `digits` are given, it is rounded as in a table."""
        if not is_number(value):
            return self.value(name, value) if name == "payback_years" else as_given(value)
        shown = rounded(value * self.scale(name), digits) if digits else self.value(name, value)
        return f"{shown} {self.unit(name)}".strip()

    def setting(self, key: str, value: Any, digits: int = 7) -> str:
        """For a sentence: "4 panels", or "tank volume at 400 L"."""
        label = self.label(key)
        if not is_number(value):
            return f"{in_sentence(label)} {'auto' if value != value else as_given(value)}"
        if label.startswith("Number of "):
            return counted(value, label.removeprefix("Number of ").removesuffix("s"))
        return f"{in_sentence(label)} at {self.spoken(key, value, digits)}"

    def main(self, present: Container[str]) -> list[str]:
        ends = ("", "_per_m2") if self.electricity == AC else ()
        as_ac = {DC + end: AC + end for end in ends if AC + end in present}
        names = [as_ac.get(name, name) for name, quantity in self.quantities.items() if quantity.main]
        return [name for name in names if name in present and name.removesuffix("_per_m2") not in self.idle]

    def outputs(self, present: Container[str]) -> list[str]:
        """The main totals of what the plant gives: electricity, heat, water."""
        return [
            name for name in self.main(present) if self[name].combine == "sum" and name not in _NOT_OUTPUTS
        ]

    def products(self, present: Container[str]) -> list[str]:
        """What a client gets."""
        return [name for name in self.outputs(present) if name not in _NOT_PRODUCTS]

    def by_unit(self, names: Iterable[str]) -> list[list[str]]:
        """Groups that can share an axis."""
        groups: dict[str, list[str]] = {}
        for name in names:
            groups.setdefault(self.unit(name), []).append(name)
        return list(groups.values())

    def checked(self, names: str | Sequence[str], present: Iterable[str]) -> list[str]:
        """`names` as a list, once it is sure that they exist and can share an axis."""
        names, known = [names] if isinstance(names, str) else list(names), list(present)
        for name in names:
            if name not in known:
                raise InputError(
                    f"There is no '{name}' to draw.{suggestion(str(name), known)}",
                    f"Use one of: {', '.join(known)}.",
                )
        if len(self.by_unit(names)) != 1:
            raise InputError(f"Give one or more names of one unit to draw together, not {names}.")
        return names
