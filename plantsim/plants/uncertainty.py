"""The `[uncertainty]` of a design: the user's own ranges, each a 10th and a 90th percentile."""

from collections.abc import Mapping
from typing import Any

from pydantic import field_validator

from plantsim.base.schema import AUTO, Section, setting

TABLE = "uncertainty."
MOST_KEYS = 100
NO_DRAWS = "[uncertainty] has no effect, since there are no draws. Add --draws 100."


class Uncertainty(Section):
    sun: tuple[float, float] | None = setting(
        None,
        "",
        'Range of a factor on all the sunlight, as [0.93, 1.07]; "auto" is that of the weather given',
        "published",
    )
    needs: tuple[float, float] | None = setting(None, "", 'Likewise for all the needs; "auto" is [0.8, 1.2]')
    defaults: bool = setting(
        True, "", "Whether the parts' own ranges count; false keeps only those given here", ""
    )
    keys: tuple[tuple[str, float, float], ...] = setting(
        (),
        "",
        'Ranges of keys. Write each under [uncertainty] as "costs.fuel_per_l" = [1, 2]',
        "",
        max_length=MOST_KEYS,
    )

    @property
    def is_given(self) -> bool:
        return bool(self.sun or self.needs or self.keys or not self.defaults)

    @field_validator("sun", "needs", mode="before")
    @classmethod
    def _factors(cls, value: Any) -> Any:
        if value is None or str(value).strip().lower() == AUTO:
            return None
        if not is_range(value) or not 0 < value[0] <= value[1] <= 3:
            raise ValueError("give two factors above 0 and up to 3, the lower first, as [0.9, 1.1]")
        return value


def is_range(value: Any) -> bool:
    is_pair = isinstance(value, list | tuple) and len(value) == 2 and {*map(type, value)} <= {int, float}
    return is_pair and -1e300 < value[0] <= value[1] < 1e300


def ranged_key(name: str) -> str:
    """The key whose range this name gives, as for "uncertainty.costs.fuel_per_l", or ""."""
    key = name.removeprefix(TABLE)
    return key.strip("\"'") if key != name and "." in key else ""


def ranges_in(values: Mapping[str, Any]) -> dict[str, Any]:
    """By key. One that is "auto" has none."""
    stored = values.get(TABLE + "keys", ())
    is_sound = isinstance(stored, list | tuple) and all(
        isinstance(row, list | tuple) and row for row in stored
    )
    found = {str(key): ends for key, *ends in stored} if is_sound else {"keys": stored}
    found |= {key: value for name, value in values.items() if (key := ranged_key(name))}
    return {key: ends for key, ends in found.items() if str(ends).strip().lower() not in (AUTO, "none")}
