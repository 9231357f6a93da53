"""What a reader tells its user."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from plantsim.base.text import plain


def quoted(value: object) -> str:
    """As it is typed in any shell."""
    return str(value) if re.fullmatch(r"[\w.:=/+-]*", str(value)) else f'"{plain(value)}"'


def as_flag(name: str, value: object = "") -> str:
    return f"--{name.replace('_', '-')} {quoted(value)}".strip()


@dataclass
class Log:
    """The repairs and assumptions made so far. Every warning is also a note.

    `option(name, value)` spells an option as this user gives it: as a flag, or as a key of a design.
    """

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    option: Callable[..., str] = as_flag

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        self.note(text)
        if text not in self.warnings:
            self.warnings.append(text)
