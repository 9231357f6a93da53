"""Design files as text: TOML read as people save it, and written with comments."""

import json
import logging
import re
import tomllib
from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from plantsim.base.errors import InputError
from plantsim.base.schema import AUTO, Key, keys_of
from plantsim.base.text import decode, printable, read_bytes

if TYPE_CHECKING:
    from plantsim.plants.design import Design

LIMIT_BYTES = 1_000_000
MOST_KEY_PARTS = 50  # The parser's memory grows with the square of their number.
_LONG_KEY = re.compile(
    r"""(?m)(?:^|[{,])[ \t\[]*+(?:(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+)"""
    + f"{{{MOST_KEY_PARTS}}}"
)
_PASTED = str.maketrans({"\u00a0": " ", "\u202f": " ", "“": '"', "”": '"', "−": "-"})


def read_keys(path: Path, *, may_replace: bool = False) -> dict[str, Any]:
    """The keys of a TOML file, dotted and in lower case."""
    content = read_bytes(path, LIMIT_BYTES, may_replace=may_replace)
    text = decode(content, str(path))
    guessed = _is_in_a_code_page(content)
    try:
        keys = flatten(_parse(text))
    except tomllib.TOMLDecodeError as error:
        if guessed:  # In Shift JIS, GBK and Big5, half of a letter may be read as a backslash.
            raise InputError(
                f"{path} is not in UTF-8, and cannot be read.",
                f"Save it as UTF-8. Read as Western European text, it is not valid TOML: {error}.",
                file=path,
            ) from None
        raise InputError(f"{path} is not valid TOML: {error}.{_hint(text, str(error))}", file=path) from None
    except InputError as error:
        raise error.within(str(path), file=path) from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{path} is not a design: it is nested too deeply or holds too long a number.", file=path
        ) from None
    if guessed and (unsure := [value for value in map(str, keys.values()) if not value.isascii()]):
        logging.getLogger("plantsim").warning(
            "Warning: %s is not in UTF-8, so its text was read as Western European, as in '%s'. "
            "If that is wrong, save it as UTF-8.",
            path,
            printable(unsure[0]),
        )
    return keys


def _is_in_a_code_page(content: bytes) -> bool:
    """Neither UTF-8 nor, as its zero bytes would show, UTF-16 or UTF-32."""
    return b"\0" not in content and content.decode("utf-8", "ignore").encode() != content


def _parse(text: str) -> dict[str, Any]:
    try:
        return _loads(text)
    except tomllib.TOMLDecodeError:
        # Only a file that TOML refuses is mended, so text in a valid one is never changed.
        text = re.sub(r"(?m)^```\w*[ \t]*$", "", text.translate(_PASTED))
        return _loads(re.sub(r"(?im)=[ \t]*(true|false)\b", lambda found: found[0].lower(), text))


def _loads(text: str) -> dict[str, Any]:
    if found := _LONG_KEY.search(text):
        line = text.count("\n", 0, found.end()) + 1
        raise InputError(
            f"the key in line {line} has more than {MOST_KEY_PARTS} parts.",
            "Write keys such as tank.volume_l.",
        )
    return tomllib.loads(text)


def _hint(text: str, message: str) -> str:
    found = re.search(r"line (\d+)", message)
    lines = text.split("\n")
    line = lines[min(int(found[1]), len(lines)) - 1].strip() if found else ""
    shown = f" The line is: {printable(line, 100)}." if line else ""
    if "\\" in line:
        return f"{shown} Write a path with / for \\, or in 'single quotes'."
    if re.search(r"=\s*-?\d+,\d", line):
        return f"{shown} Write numbers with a decimal point and no thousands mark, as 1234.5."
    return f"{shown} Write key = value, with text in quotes, no units, and # before a comment or title."


def flatten(table: Mapping[Any, Any], prefix: str = "") -> dict[str, Any]:
    """Turn nested tables into dotted lower-case keys, and numpy's and TOML's own types into plain ones."""
    flat: dict[str, Any] = {}
    for name, value in table.items():
        key = prefix + str(name).strip().lower()
        if isinstance(value, Mapping):
            found = flatten(value, key + ".")
        elif isinstance(value, date | Path):
            found = {key: str(value)}
        else:
            found = {key: value.tolist() if hasattr(value, "tolist") else value}
        if twice := found.keys() & flat.keys():
            raise InputError(f"{min(twice)} is given twice.", "Keep one of them.")
        flat |= found
    return flat


def to_toml(design: "Design") -> str:
    """The whole design, with each key's meaning, unit and range, and the origin of its default."""
    values = flatten(design.model_dump())
    tables: dict[str, list[Key]] = {}
    for key in keys_of(type(design)):
        if not key.same_as:
            tables.setdefault(key.name.rpartition(".")[0], []).append(key)
    order = sorted(
        tables, key=lambda table: {"": 0, "costs": 2, "uncertainty": 3, "weather": 4}.get(table, 1)
    )
    return "\n".join(line for table in order for line in _table_lines(table, tables[table], design, values))


def _table_lines(table: str, keys: list[Key], design: "Design", values: Mapping[str, Any]) -> Iterator[str]:
    if table:
        yield f"[{table}]"
    for key in keys:
        origin = f"default {toml_value(key.field.default)}, {key.origin}" if key.origin else ""
        facts = "; ".join(fact for fact in (key.unit, key.allowed, origin) if fact)
        yield f"# {key.description}" + (f" ({facts})" if facts else "")
        mark = " # fitted" if design.fitted_to(key.name, values[key.name]) else ""
        yield f"{key.name.rpartition('.')[2]} = {toml_value(values[key.name])}{mark}"
    yield ""


def toml_value(value: Any) -> str:
    if isinstance(value, tuple | list):
        return "[" + ", ".join(toml_value(item) for item in value) + "]"
    # JSON spells strings, numbers and booleans as TOML does, but for the delete character.
    return json.dumps(AUTO if value is None else value, ensure_ascii=False).replace("\x7f", "\\u007f")
