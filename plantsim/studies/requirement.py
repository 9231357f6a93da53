"""A limit on a result, such as `solar_fraction>=0.9`."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from plantsim.base.errors import InputError
from plantsim.parts.quantities import is_share


@dataclass(frozen=True)
class Requirement:
    name: str
    at_most: bool
    limit: float

    @classmethod
    def parse(cls, text: str) -> "Requirement":
        found = re.fullmatch(r"\s*(\w+)\s*(<=|>=)(.*)", str(text))
        try:
            limit = float(found[3]) if found else math.nan
        except ValueError:
            limit = math.nan
        if found is None or not math.isfinite(limit):
            raise InputError(
                f"--require '{text}' cannot be read.",
                "Write 'NAME<=VALUE' or 'NAME>=VALUE', in quotes.",
                key="--require",
            )
        if is_share(found[1]) and limit > 1:
            raise InputError(
                f"--require '{text}': {found[1]} is a fraction. For {limit:g} %, write {limit / 100:g}.",
                key="--require",
            )
        return cls(found[1], found[2] == "<=", limit)

    def excess(self, row: Mapping[str, Any]) -> float:
        """How far the row breaks the limit, relative to it; 0 where it holds."""
        value = row.get(self.name)
        if value is None:
            return math.inf
        return float(
            max(value - self.limit if self.at_most else self.limit - value, 0.0) / (abs(self.limit) or 1.0)
        )

    def __str__(self) -> str:
        return f"{self.name}{'<=' if self.at_most else '>='}{self.limit:g}"
