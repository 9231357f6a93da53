"""How a design key is declared: its default, unit, range, origin and meaning, all in one place."""

import math
import types
import typing
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator
from pydantic.fields import FieldInfo

Origin = Literal["published", "recovered", "fitted", "assumed", ""]
AUTO = "auto"  # TOML has no null, so this word stands for None.


def setting(default: Any, unit: str, description: str, origin: Origin = "assumed", **limits: Any) -> Any:
    """Declare a key. `limits` are pydantic's `ge`, `gt`, `le`, `lt` and `max_length`.

    A key that may be a list gives `each`, the least and the most of a value, and checks that itself.
    """
    extra: dict[str, Any] = {"unit": unit, "origin": origin, "each": limits.pop("each", None)}
    return Field(default=default, description=description, json_schema_extra=extra, **limits)


def same_as(key: str, default: Any) -> Any:
    """Declare an earlier name of a key. Either may be given, and a design holds the value under both."""
    return Field(default=default, description=f"The same as {key}", json_schema_extra={"same_as": key})


def subsection() -> Any:
    """Declare a table. With an instance as its default, pydantic would build its checks twice."""
    return Field(default_factory=dict, validate_default=True)


def _alternatives(annotation: Any) -> tuple[Any, ...]:
    is_union = typing.get_origin(annotation) in (typing.Union, types.UnionType)
    return typing.get_args(annotation) if is_union else (annotation,)


@dataclass(frozen=True)
class Key:
    """What the schema says of one key, such as `tank.volume_l`."""

    name: str
    field: FieldInfo

    def _extra(self, item: str) -> str:
        extra = self.field.json_schema_extra
        return str(extra.get(item, "")) if isinstance(extra, dict) else ""

    @property
    def unit(self) -> str:
        return self._extra("unit")

    @property
    def origin(self) -> str:
        return self._extra("origin")

    @property
    def same_as(self) -> str:
        return self._extra("same_as")

    @property
    def description(self) -> str:
        return self.field.description or ""

    def takes(self, kind: type) -> bool:
        return kind in _alternatives(self.field.annotation)

    @property
    def choices(self) -> tuple[Any, ...]:
        literals = [
            part for part in _alternatives(self.field.annotation) if typing.get_origin(part) is Literal
        ]
        return tuple(choice for literal in literals for choice in typing.get_args(literal))

    @property
    def _limits(self) -> dict[str, float]:
        if isinstance(extra := self.field.json_schema_extra, dict) and isinstance(
            each := extra.get("each"), tuple
        ):
            return dict(zip(("ge", "le"), each, strict=True))
        rules = [(name, rule) for rule in self.field.metadata for name in ("ge", "gt", "le", "lt")]
        return {name: getattr(rule, name) for name, rule in rules if hasattr(rule, name)}

    @property
    def range(self) -> tuple[float, float]:
        limits = self._limits
        return limits.get("ge", limits.get("gt", -math.inf)), limits.get("le", limits.get("lt", math.inf))

    @property
    def allowed(self) -> str:
        """The legal values in words, such as: 0.001 to 10 or "auto"."""
        limits = self._limits
        words = {"ge": "", "gt": "above ", "le": "", "lt": "below "}
        bounds = " to ".join(f"{words[name]}{limits[name]:.10g}" for name in words if name in limits)
        options = [bounds] if bounds else []
        options += [f'"{choice}"' if isinstance(choice, str) else str(choice) for choice in self.choices]
        options += ["true", "false"] if self.takes(bool) else []
        options += [f'"{AUTO}"'] if options and self.takes(type(None)) else []
        return " or ".join(options)


class Section(BaseModel):
    """A table of a design file. It cannot be changed once it is checked."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @field_validator("*", mode="before")
    @classmethod
    def _as_typed(cls, value: Any, info: ValidationInfo) -> Any:
        """Take words in any letter case, and never take true or false for a number."""
        if isinstance(value, float) and abs(value) < 1e-30:  # Dividing by it would overflow.
            return 0.0
        if not isinstance(value, str | bool):
            return value
        key = Key("", cls.model_fields[info.field_name or ""])
        if isinstance(value, bool):
            if not key.takes(bool):
                raise ValueError("true and false are not values of this key")
            return value
        word = value.strip().lower()
        if word == AUTO and key.takes(type(None)):
            return None
        return next((choice for choice in key.choices if str(choice).lower() == word), value)


def keys_of(model: type[BaseModel], prefix: str = "") -> Iterator[Key]:
    """Every key of a model, with dotted names, in the order declared."""
    for name, field in model.model_fields.items():
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            yield from keys_of(field.annotation, f"{prefix}{name}.")
        else:
            yield Key(prefix + name, field)
