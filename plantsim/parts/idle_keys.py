"""Keys that a choice elsewhere in a design switches off."""

from collections.abc import Iterable
from typing import NamedTuple

from plantsim.base.schema import Section


class Idle(NamedTuple):
    """Whoever sets one of these keys is warned that it "has no effect, since …"."""

    table: str
    keys: str  # with spaces between them
    since: str


def refuse_idle(section: Section, table: str, because: str, keys: Iterable[str] | None = None) -> None:
    """Raise if one of `keys` (by default, any) was changed from its default, since that would do nothing."""
    fields = type(section).model_fields
    for key in keys or fields:
        if getattr(section, key) != fields[key].default:
            raise ValueError(
                f"{table}.{key} has no effect while {because}. Leave it at its default, or change that choice"
            )
