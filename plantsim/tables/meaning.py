"""Which of a meter's columns is wanted, by the words of their headings."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from plantsim.tables.measures import Measure
from plantsim.tables.table import words_of

# The first meaning whose words a heading has is its own. A word that ends in * may go on.
_MEANINGS = {
    "other": "price* cost* preis* kosten prix precio coste prijs prezzo charge charges eur usd gbp "
    "number serial id nr nummer numero account mprn mpan ean cups nmi pod pdl record duration quality "
    "status* flag* temp temperat* volt* frequency factor soc co2 reactive reactiva blind* inductie* "
    "capacitie* max maximum minimum gas battery",
    "export": "export* return* inject* inyec* feed_in feedin einspeis* teruglever* received sold "
    "to_grid into_grid immess* immission* vertid* exced* surplus reverse oddan* as_kwh 2.8.* 2.29.*",
    "part": "self* autocons* eigen* direkt* direct directly from_solar from_pv",
    "import": "import* offtake afname bezug netzbezug soutir* prelev* prelie* delivered levering purchas* "
    "from_grid from_the_grid grid_consum* net_consum* net_usage pobor pobran* ae_kwh active_energy 1.8.* "
    "1.29.*",
    "use": "consum* consom* conso *verbrauch* *verbruik forbru* kulutus zuzycie spotreba load use used usage "
    "demand carga carico lastgang",
    "made": "produ* generat* generac* yield solar pv output *ertrag erzeug* opwek* inverter",
}
# The registers of a tariff, and the phases. They add up.
_REGISTER = re.compile(
    r"\b(?:tarif+\w*|tarief|rate|register|phase|(?:off |on |mid )?peak|offpeak|shoulder"
    r"|day|night|dag|nacht|jour|nuit"
    r"|low|normal|high|laag|normaal|dal|piek|[hn]t|h[cp]|heures|pleines|creuses|punta|llano|valle|controlled"
    r"|[tfple][1-6]|1\.8\.[1-9]|[abc])\b(?: \d\b)?"
)
_SURE_REGISTER = re.compile(r"tarif|tarief|peak|shoulder|heures|phase|\b([tf][1-3]|[hn]t|h[cp])\b")
_PLAIN = re.compile(r"(?:(?:energ\w+|power|leistung|value|wert|in|[km]?wh?) ?)+")
_PATTERNS = {
    meaning: re.compile(
        "|".join(rf"(?<!\S){re.escape(word)}(?!\S)" for word in words.split())
        .replace("_", " ")
        .replace(r"\*", r"\S*")
    )
    for meaning, words in _MEANINGS.items()
}
_TOTAL = re.compile(
    r"\b(totale?|totaal|lifetime|cumul\w*|kumul\w*|acumul\w*|counter|index|odometer|meter reading"
    r"|\w*(zahler|meter)stand|today|daily|heute|tages\w*|vandaag|hoy|1\.8\.\d)\b"
)
_POWER = re.compile(r"\b(power|\w*leistung|puissance|potencia|potenza|vermogen|pac|pdc|flow)\b")


class Wanted(NamedTuple):
    """What a reader is after: its kind of unit ("" for any), the meanings that it takes, best first, and the
    words that name it outright."""

    kind: str
    meanings: tuple[str, ...]
    words: str = ""


class Candidate(NamedTuple):
    heading: str
    measure: Measure | None


def meaning_of(heading: str) -> str:
    words = words_of(heading)
    return next((meaning for meaning, pattern in _PATTERNS.items() if pattern.search(words)), "")


def says_total(heading: str) -> bool:
    return _TOTAL.search(words_of(heading)) is not None


def says_power(heading: str) -> bool:
    return _POWER.search(words_of(heading)) is not None


def chosen(columns: Sequence[Candidate], wanted: Wanted) -> tuple[list[int], bool]:
    """The places of the columns to add up, and whether the headings settle it.

    If not, they are the likeliest.
    """
    meanings = [meaning_of(column.heading) for column in columns]
    possible = [at for at, meaning in enumerate(meanings) if meaning in ("", *wanted.meanings)]
    fitting = [at for at in possible if _fits(columns[at].measure, wanted)]
    pool = [
        at for at in possible if at in fitting or not (measure := columns[at].measure) or not measure.kind
    ]
    named = [at for at in pool if wanted.words and re.search(wanted.words, words_of(columns[at].heading))]
    if len(named) == 1:
        return named, True
    for meaning in wanted.meanings:
        group = [at for at in pool if meanings[at] == meaning]
        # A column with no unit does not win over one with the right unit that may be the same thing.
        if group := [at for at in group if at in fitting] or group:
            return _one_or_registers(columns, group)
    group = fitting or [at for at in pool if not columns[at].measure] or pool or possible
    if not group:
        return [max(range(len(columns)), key=lambda at: meanings[at] != "other")], False
    found, is_settled = _one_or_registers(columns, group)
    has_rival = any(meaning not in ("", "other") for meaning in meanings)
    are_one = all(_PLAIN.fullmatch(words_of(columns[at].heading)) for at in group)  # in kWh, and in kW
    are_registers = len(found) > 1 and all(
        _SURE_REGISTER.search(words_of(columns[at].heading)) for at in found
    )
    is_settled &= are_registers or ((len(group) == 1 or are_one) and not has_rival)
    return found if is_settled else found[:1], is_settled


def _fits(measure: Measure | None, wanted: Wanted) -> bool:
    return bool(measure and measure.kind and wanted.kind in ("", measure.kind))


def _one_or_registers(columns: Sequence[Candidate], group: list[int]) -> tuple[list[int], bool]:
    amounts = [at for at in group if (measure := columns[at].measure) and not measure.is_rate]
    if amounts and all(at in amounts or columns[at].measure for at in group):
        group = amounts  # A meter that gives both the energy and the power.
    words = {at: words_of(columns[at].heading) for at in group}
    stems = {" ".join(re.sub(r"\btotal\b", "", _REGISTER.sub("", each)).split()) for each in words.values()}
    whole = [at for at in group if not _REGISTER.search(words[at])]
    if len(group) == 1 or len(stems) > 1 or len(whole) > 1 or len(set(words.values())) < len(group):
        return group[:1], len(group) == 1
    return whole or group, True
