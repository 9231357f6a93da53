"""Errors and warnings in the page's terms: it has boxes where the command has flags."""

import re
import traceback
from collections.abc import Sequence
from typing import NamedTuple

from plantsim.base.errors import InputError
from plantsim.designs.labels import label_of
from plantsim.explore.keys import LOAD, LOAD_CLOCK, LOAD_COLUMN, LOAD_OPTIONS, OPTION_LABELS
from plantsim.plants.design import WeatherChoice

_FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]+")
_KEY = re.compile(r"(?<![\w./'\"-])[a-z]+\.[a-z][a-z_0-9]*\b(?!\.\w)")
_BAD_VALUE = re.compile(r"(?:^|(?<= ))([a-z]+\.\w+) = (?=\S.{0,82}? cannot be used: )")
_REFUSED_FILE = re.compile(r"([a-z]+\.\w+) = '.*' cannot be used")
# A user's text in quotes may hold a full stop.
_SENTENCE = re.compile(
    r"(?=\S)(?:(?<!\w)'[^']{0,300}'(?!\w)|[^.?]|[.?](?! [A-Z`]| --| [a-z]+\.[a-z]))*+[.?]?"
)
_IN_THE_PAGE = {
    r" In a design file, the key is \S+$": "",
    r"under \[costs\] in the design": "under Prices, and under Costs in All keys",
    r"--set (?=\"?[a-z]+\.)": "",
    r"\b([Aa])dd --with diesel\b": r"\1llow diesel",
    r"(?: or)? a limit such as --require \S+?(?=\.?(?: |$))": " or set a limit",
    r"--weather (?=[a-z]+\b\.?(?:[;,.]|$))": "the weather ",
}


class Fault(NamedTuple):
    """What is wrong, for the control at `place`: a key, or a menu such as "weather"."""

    place: str  # "" if the error does not tell
    sentence: str
    advice: str = ""
    boxes: tuple[str, ...] = ()  # the options for reading a file that may mend it
    keys: tuple[str, ...] = ()  # all that the error names


def _sentences(message: str) -> list[str]:
    return _SENTENCE.findall(message) or [""]


def in_keys(message: str) -> str:
    """With keys in the place of flags. A later sentence that is only about the command line is left out."""
    for pattern, words in _IN_THE_PAGE.items():
        message = re.sub(pattern, words, message)
    message = _FLAG.sub(lambda flag: WeatherChoice.key_of(flag[0]) or flag[0], message)
    first, *rest = _sentences(message)
    return " ".join([first, *(each for each in rest if not _FLAG.search(each))])


def in_words(message: str) -> str:
    """As `in_keys`, but an option for reading a file is called what its box is called."""
    message = re.sub(r'"(demand\.\w+=[^"]*)"', r"\1", in_keys(message)).replace(f"of {LOAD}", "of the load")
    return re.sub(
        r"\b((?:demand|weather)\.[a-z_]+)(=?)",
        lambda key: f"“{OPTION_LABELS[key[1]]}”{' ' * len(key[2])}" if key[1] in OPTION_LABELS else key[0],
        message,
    )


def options_in(message: str) -> tuple[str, ...]:
    """The options for reading a file that a message names."""
    named = re.findall(r"\b(?:demand|weather)\.[a-z_]+", in_keys(message))
    return tuple(dict.fromkeys(name for name in named if name in OPTION_LABELS))


def fault_at(place: str, message: str, key: str = "") -> Fault:
    sentence, *advice = _sentences(in_words(message))
    keys = tuple(filter(None, [key, *_KEY.findall(in_keys(message))]))
    return Fault(place, sentence, " ".join(advice), options_in(message), keys)


def faults_of(error: InputError, design: str, is_of_weather: bool = False) -> list[Fault]:
    """One for each value that is wrong. `design` is the name that the loader puts before a message."""
    message, key = error.worded(known=design), WeatherChoice.key_of(error.key or "") or error.key or ""
    for at, place in enumerate(error.places):
        if named := _REFUSED_FILE.fullmatch(place):
            said = ": ".join([*error.places[at + 1 :], f"{error.problem} {error.remedy}".strip()])
            return [_of_the_load(fault_at("", said)) if named[1] == LOAD else fault_at(named[1], said)]
    if len(parts := _BAD_VALUE.split(message)) > 1 and not parts[0]:
        return [_bad_value(name, text.strip()) for name, text in zip(parts[1::2], parts[2::2], strict=True)]
    fault = fault_at("", message, key)
    if is_of_weather or "--weather" in message or any(name.startswith("weather.") for name in fault.boxes):
        return [fault._replace(place="weather")]
    if LOAD in fault.keys and fault.boxes:
        return [_of_the_load(fault)]
    return [fault._replace(sentence=_with_labels(fault.sentence))]


def in_failure() -> Fault:
    """Call it while an error of plantsim's own is being handled."""
    traceback.print_exc()
    return Fault("", "plantsim failed on this design, and the terminal has the details.")


def placed(fault: Fault, touched: Sequence[str]) -> Fault:
    """`touched` are the controls that have changed since all was well, in that order.

    An error across several keys stands at the last of them that was changed.
    """
    named = [place for place in touched if place in fault.keys]
    return fault._replace(place=fault.place or [*named[-1:], *touched, "design"][0])


def _of_the_load(fault: Fault) -> Fault:
    """The column and the clock are offered whatever the error names."""
    boxes = [LOAD_COLUMN, LOAD_CLOCK, *(name for name in fault.boxes if name in LOAD_OPTIONS)]
    return fault._replace(place="load", boxes=tuple(dict.fromkeys(boxes)))


def _bad_value(key: str, text: str) -> Fault:
    """It stands below its own box, so it need not name it."""
    return fault_at(key, text, key)._replace(boxes=(key,) * (key in OPTION_LABELS))


def _with_labels(sentence: str) -> str:
    return _KEY.sub(lambda key: key[0] if _is_a_file(key[0]) else f"“{label_of(key[0])}”", sentence)


def _is_a_file(name: str) -> bool:
    return name.endswith((".csv", ".toml", ".txt", ".xlsx"))
