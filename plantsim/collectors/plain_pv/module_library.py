"""The California Energy Commission's modules, as pvlib gives them."""

import functools
import re
from typing import Any

from plantsim.tables.table import simple_name

_NUMBERS = ("A_c", "alpha_sc", "a_ref", "I_L_ref", "I_o_ref", "R_s", "R_sh_ref", "Adjust")


@functools.cache
def _library() -> Any:
    from pvlib.pvsystem import retrieve_sam

    return retrieve_sam("CECMod")


def _in_pvlib(name: str) -> str:
    """pvlib writes "_" for the spaces and signs in the library's names."""
    return re.sub(r'[ \-.()\[\]:+/",]', "_", name)


@functools.lru_cache(maxsize=1024)
def library_name(name: str) -> str:
    """The library's spelling and pvlib's stay. A name that differs in case or spacing gets pvlib's."""
    if _in_pvlib(name) in _library():
        return name
    wanted = simple_name(name)
    if found := next((known for known in _library() if simple_name(known) == wanted), None):
        return str(found)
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
    row = _library()[_in_pvlib(library_name(name))]
    return {heading: float(row[heading]) for heading in _NUMBERS}


def _triples(name: str) -> set[str]:
    plain = simple_name(name)
    return {plain[start : start + 3] for start in range(len(plain) - 2)}
