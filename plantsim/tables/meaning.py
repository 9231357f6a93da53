"""Which of a meter's columns is wanted, by the words of their headings."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from plantsim.tables.measures import Measure, is_unit
from plantsim.tables.table import words_of

# The first meaning whose words a heading has is its own. A word that ends in * may go on.
_MEANINGS = {
    "other": "price* cost* preis* kosten prix precio coste prijs prezzo charge charges eur usd gbp "
    "number serial id nr nummer numero account mprn mpan ean cups nmi pod pdl record duration quality "
    "status* flag* temp temperat* volt* frequency factor soc co2 reactive reactiva blind* inductie* "
    "capacitie* devices max maximum minimum gas battery",
    "export": "export* return* injec* inyec* feed_in feedin einspeis* teruglever* received sold "
    "to_grid into_grid immess* immission* vertid* exced* surplus reverse oddan* as_kwh 2.8.* 2.29.*",
    "part": "self* autocons* eigen* direkt* direct directly from_solar from_pv",
    "import": "import* offtake afname bezug netzbezug soutir* prelev* prelie* delivered levering purchas* "
    "from_grid from_the_grid grid_consum* net_consum* net_usage pobor pobran* ae_kwh active_energy 1.8.* "
    "1.29.*",
    "use": "consum* consom* conso *verbrauch* *verbruik forbru* kulutus zuzycie spotreba "
    "load use used *usage demand carga carico lastgang",
    "made": "produ* generat* generac* yield solar pv output *ertrag erzeug* opwek* inverter",
}
# The registers of a tariff, and the phases. They add up.
_REGISTER = re.compile(
    r"\b(?:tarif+\w*|tarief|rate|register|phase|(?:super )?(?:off |on |mid )?peak|offpeak|shoulder"
    r"|day|night|dag|nacht|jour|nuit"
    r"|low|normal|high|laag|normaal|dal|piek|[hn]t|h[cp]|heures|pleines|creuses|punta|llano|valle"
    r"|[tfple][1-6]|1\.8\.[1-9]|[abc])\b(?: \d\b)?"
)
_SURE_REGISTER = re.compile(r"tarif|tarief|peak|shoulder|heures|phase|\b([tf][1-3]|[hn]t|h[cp])\b")
_PLAIN = re.compile(
    r"\w*\d[\w.]*|energ\w*|electric\w*|power|leistung|value|wert|valeur|in|en|per|total\w*|gesamt\w*|active?|ativa|real"
    r"|grid|net|interval|hours?|hourly|daily|measured|gemessene\w*|regis?trado|site|home|household|water|ac|of"
)
_WHOLE = re.compile(r"total|whole|main|general|gesamt")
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
_PRICE = re.compile(r"pri[cjx]|preis|pre[cz]|tari|rate|cost|buy|sell|(/|per[ _])[km]wh")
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


def says_price(heading: str) -> bool:
    return _PRICE.search(heading.lower()) is not None


def says_power(heading: str) -> bool:
    return _POWER.search(words_of(heading)) is not None


def chosen(columns: Sequence[Candidate], wanted: Wanted) -> tuple[list[int], bool]:
    """The places of the columns to add up, and whether the headings settle it.

    If not, they are the likeliest.
    """
    meanings, words = ([how(column.heading) for column in columns] for how in (meaning_of, words_of))
    if len(columns) == 1 and meanings == ["other"] and _fits(measure := columns[0].measure, wanted):
        return [0], measure is not None and measure.text != "therm"  # which is gas
    if not (pool := _pool(columns, meanings, wanted)):
        return [max(range(len(columns)), key=lambda at: meanings[at] != "other")], False
    if len(named := [at for at in pool if wanted.words and re.search(wanted.words, words[at])]) == 1:
        return named, True
    meaning = next((meaning for meaning in wanted.meanings if meaning in (meanings[at] for at in pool)), "")
    group = [at for at in pool if meanings[at] == meaning]
    group = [at for at in group if columns[at].measure] or group
    plain = [at for at in group if _is_plain(words[at])]
    found, is_settled = _one_or_registers(columns, plain if plain and meaning else group)
    if meaning and not plain:  # "Heat pump consumption" may be a part of another column.
        kind = _is_rate(columns[found[0]].measure)
        is_settled &= not any(_is_rate(columns[at].measure) == kind for at in pool if at not in found)
    elif not meaning:
        are_registers = (
            len(group) > 1 and sum(not _SURE_REGISTER.search(words[at]) for at in group) < len(group) - 1
        )
        has_rival = any(each in ("export", "made", "part") for each in meanings)
        is_settled &= are_registers or (
            (len(group) == 1 or (plain == group and len(found) == 1)) and not has_rival
        )
    likeliest = min(
        pool, key=lambda at: (not _WHOLE.search(words[at]), not _is_plain(words[at]), at not in found)
    )
    return found if is_settled else [likeliest], is_settled


def _pool(columns: Sequence[Candidate], meanings: Sequence[str], wanted: Wanted) -> list[int]:
    """The columns that could be meant. Beside one in the right unit, one in another is of another thing."""
    pool = [at for at, meaning in enumerate(meanings) if meaning in ("", *wanted.meanings)]
    if any(_fits(columns[at].measure, wanted) for at in pool):
        pool = [at for at in pool if _fits(columns[at].measure, wanted) or not columns[at].measure]
    # A bill's demand is the highest power of its row, and no mean.
    peaks = [
        at
        for at in pool
        if _is_rate(columns[at].measure) and re.search("demand|peak", words_of(columns[at].heading))
    ]
    has_energy = any(_is_rate(columns[at].measure) is False or meanings[at] for at in pool if at not in peaks)
    return [at for at in pool if at not in peaks] if has_energy else pool


def _is_rate(measure: Measure | None) -> bool | None:
    return measure.is_rate if measure and measure.kind else None


def _is_plain(words: str) -> bool:
    """Whether a heading says no more than what it holds, its unit and its register."""
    for pattern in (*_PATTERNS.values(), _REGISTER):
        words = pattern.sub("", words) if pattern is not _PATTERNS["other"] else words
    return all(_PLAIN.fullmatch(word) or is_unit(word) for word in words.split())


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
