"""How result names are labelled, scaled and rounded for a reader."""

import functools
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from plantsim.base.errors import InputError, suggestion
from plantsim.base.text import counted
from plantsim.parts.quantities import Quantity, figure, is_share
from plantsim.reports.wording import as_given, decimals_for, fixed, in_sentence, is_number, rounded

if TYPE_CHECKING:
    from plantsim.plants.design import Design

# Main totals that a plant takes in or that follow from others; the rest are what it gives.
_NOT_OUTPUTS: tuple[str, ...] = ("incident_kwh", "pump_kwh", "net_electricity_kwh", "auxiliary_kwh")
_NOT_OUTPUTS += ("import_kwh", "unmet_kwh", "water_used_l", "days_short_of_water")
_ONE_DECIMAL = ("°C", "K", "years", "h")


class Glossary:
    """Efficiencies and fractions are shown in per cent, and money in the design's currency."""

    def __init__(self, quantities: Mapping[str, Quantity], *designs: "Design") -> None:
        self.quantities, self._designs = quantities, designs
        currencies = {design.costs.currency for design in designs}
        self.currency = currencies.pop() if len(currencies) == 1 else "own currency"

    @functools.cached_property
    def idle(self) -> frozenset[str]:
        """The results that mean nothing for any of the designs."""
        each = [design.idle_results for design in self._designs]
        return frozenset.intersection(*each) if each else frozenset()

    def __getitem__(self, name: str) -> Quantity:
        return self.quantities.get(name) or figure(name.replace("_", " ").capitalize(), "")

    def label(self, name: str) -> str:
        return self[name].label

    def scale(self, name: str) -> int:
        return 100 if is_share(name) and not self[name].unit else 1

    def unit(self, name: str) -> str:
        return "%" if self.scale(name) == 100 else self.priced(self[name].unit)

    def stored_unit(self, name: str) -> str:
        """The unit of the number that files hold."""
        return "0 to 1" if self.scale(name) == 100 else self.unit(name)

    def priced(self, unit: str) -> str:
        return unit.replace("money", self.currency)

    def titled(self, name: str) -> str:
        unit = self.unit(name)
        return f"{self.label(name)} ({unit})" if unit else self.label(name)

    def decimals(self, name: str, values: Iterable[Any], digits: int = 4, apart: bool = False) -> int | None:
        shown = [value * self.scale(name) for value in values if is_number(value)]
        decimals = decimals_for(shown, digits, apart)
        if self[name].unit in _ONE_DECIMAL and decimals and digits == 4 and not apart:
            return 1
        return decimals

    def cells(self, name: str, values: Iterable[Any], digits: int = 4, apart: bool = False) -> list[str]:
        """Values in the unit of `unit`, all to the same decimals."""
        values, digits = list(values), 3 if name.startswith("balance_error") else digits
        decimals = self.decimals(name, values, digits, apart)
        return [self.cell(name, value, decimals, digits=digits) for value in values]

    def cell(self, name: str, value: Any, decimals: int | None, sign: bool = False, digits: int = 4) -> str:
        if isinstance(value, str):
            return value
        if name == "payback_years" and not is_number(value):
            return "never"
        return fixed(value * self.scale(name) if is_number(value) else None, decimals, sign, digits - 1)

    def value(self, name: str, value: Any, digits: int = 4) -> str:
        return self.cells(name, [value], digits)[0]

    def spoken(self, name: str, value: Any, digits: int = 3) -> str:
        """For a sentence, with its unit."""
        if not is_number(value):
            return self.value(name, value) if name == "payback_years" else as_given(value)
        return f"{rounded(value * self.scale(name), digits)} {self.unit(name)}".strip()

    def setting(self, key: str, value: Any, digits: int = 7) -> str:
        """For a sentence: "4 panels", or "tank volume at 400 L"."""
        label = self.label(key)
        if not is_number(value):
            return f"{in_sentence(label)} {'auto' if value != value else as_given(value)}"
        if label.startswith("Number of "):
            return counted(value, label.removeprefix("Number of ").removesuffix("s"))
        return f"{in_sentence(label)} at {self.spoken(key, value, digits)}"

    def keyed(self, name: str) -> str:
        """For a sentence: the label, and the name to type."""
        return f"{in_sentence(self.label(name))} ({name})"

    def main(self, present: Container[str]) -> list[str]:
        names = [name for name, quantity in self.quantities.items() if quantity.main and name in present]
        return [name for name in names if name.removesuffix("_per_m2") not in self.idle]

    def outputs(self, present: Container[str]) -> list[str]:
        """The main totals of what the plant gives: electricity, heat, water."""
        return [
            name for name in self.main(present) if self[name].combine == "sum" and name not in _NOT_OUTPUTS
        ]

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
