"""The California Energy Commission's modules, from the library file that pvlib ships."""

import csv
import functools
import re

from plantsim.tables.table import simple_name
from plantsim.weather.sun import pvlib_file

_NUMBERS = ("A_c", "alpha_sc", "a_ref", "I_L_ref", "I_o_ref", "R_s", "R_sh_ref", "Adjust")


@functools.cache
def _library() -> dict[str, dict[str, str]]:
    path = max(pvlib_file("data").glob("sam-library-cec-modules-*.csv"))
    with path.open(encoding="utf-8", newline="") as file:
        return {row["Name"]: row for row in list(csv.DictReader(file))[2:]}  # under two rows of units


@functools.lru_cache(maxsize=1024)
def library_name(name: str) -> str:
    """The library's spelling of a name, which may also be pvlib's, or differ in letter case and spacing."""
    if name in _library():
        return name
    for plain in (lambda text: re.sub(r'[ \-.()\[\]:+/",]', "_", text), simple_name):
        wanted = plain(name)
        if found := next((known for known in _library() if plain(known) == wanted), None):
            return found
    letters = _triples(name)

    words = [simple_name(word) for word in name.split()] or [""]

    def likeness(known: str) -> tuple[int, bool, int, int]:
        plain = simple_name(known)
        found = sum(word in plain for word in words)
        return found, plain.startswith(words[0]), len(letters & _triples(known)), -abs(len(known) - len(name))

    nearest = max(_library(), key=likeness)
    is_near = likeness(nearest)[0] == len(words) or 2 * likeness(nearest)[2] > len(letters)
    hint = f" Did you mean '{nearest}'?" if is_near else ""
    raise ValueError(
        f"no module of the CEC library has this name.{hint} "
        "pvlib.pvsystem.retrieve_sam('CECMod') lists them all"
    )


def library_module(name: str) -> dict[str, float]:
    """A module's area and diode parameters, under the library's headings."""
    row = _library()[library_name(name)]
    return {heading: float(row[heading]) for heading in _NUMBERS}


def _triples(name: str) -> set[str]:
    plain = simple_name(name)
    return {plain[start : start + 3] for start in range(len(plain) - 2)}
