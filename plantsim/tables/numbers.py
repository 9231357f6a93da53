"""Numbers as people write them: decimal points or commas, thousands marks, and words for "missing"."""

import math
import re
import statistics
import unicodedata

_MISSING = {"", "-", "--", "---", "?", ".", "na", "n/a", "n.a.", "#n/a", "#nv", "nan", "-nan", "null", "none"}
_MISSING |= {"missing", "<na>", "nd", "m"}
NO_READING = (-9999, -999, -7999, -6999, -99999)  # what loggers write
# What a spreadsheet, in any language, or a logger writes where a formula or a sensor failed.
_ERROR = re.compile(
    r"#[¡¿]?[^\W\d]{2,12}(/0)?[!?]|#n/[dv]|#{3,}|err:\d{3}|[-+]?(inf(inity)?|∞|1[.,]#(inf|ind|qnan)0*)",
    re.IGNORECASE,
)
WITH_UNIT = re.compile(r"\s*([-+−]?[.,]?\d[\d.,' ]{0,30}?)\s*((?![eE][-+\d])[^\W\d_][\w/ .^-]{0,20}|%)\s*")
_PLAIN = str.maketrans({"−": "-", "–": "-", "—": "-", "’": "'"})
_OTHER = {".": ",", ",": "."}
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?:(?:[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[-+]?\d+)?"
    )
    for mark, other in _OTHER.items()
}
# A mark that cannot be a thousands mark: not before exactly three digits, or after 0 or four digits.
_SURELY_DECIMAL = {
    mark: re.compile(
        rf"[{mark}](?:\d{{1,2}}(?![\d.,])|\d{{4}}|(?<=\d{{4}}[{mark}])\d|(?<![\d.,]0[{mark}])(?<=0[{mark}])\d"
        rf"|(?<=[{other}]\d{{3}}[{mark}])\d)"
    )
    for mark, other in _OTHER.items()
}


def decimal_marks(text: str) -> set[str]:
    """The marks that some number in `text` surely uses as its decimal mark. 1,234 shows neither."""
    return {mark for mark, pattern in _SURELY_DECIMAL.items() if pattern.search(text)}


def decimal_by_sizes(text: str) -> str | None:
    """The decimal mark of a column whose marks all stand before three digits, if its other numbers show it.

    Beside 700, the value 1.000 is a thousand. Beside 1200, which has no thousands mark, it is one.
    """
    mark = "." if "." in text else ","
    if re.search(rf"\d[{mark}]\d{{3}}[{mark}]\d{{3}}", text):
        return _OTHER[mark]
    if re.search(r"\d[ '’\u00a0\u202f]\d{3}[.,]", text):
        return mark
    plain = [int(cell) for cell in re.findall(r"(?<![\d.,])[1-9]\d{0,14}(?![\d.,])", text)]
    marked = re.findall(rf"(\d{{1,3}})[{mark}](\d{{3}})", text)
    if not marked or max(plain, default=0) >= 1000:
        return mark
    if max(plain, default=0) < 100:
        return None
    is_far = 10 * statistics.median(int(whole) for whole, _ in marked) < max(plain)
    return _OTHER[mark] if is_far or any(rest.endswith("0") for _, rest in marked) else None


def is_missing(cell: str) -> bool:
    return cell.strip().lower() in _MISSING


def is_error(cell: str) -> bool:
    """Whether a cell holds an error value, such as #DIV/0! or INF."""
    return _ERROR.fullmatch(cell.strip()) is not None


def to_number(cell: str, decimal: str | None = None) -> float | None:
    """The cell's value; NaN where it says "missing"; None where it is not a number.

    Without `decimal`, a point or a lone comma is the decimal mark.
    """
    cell = unicodedata.normalize("NFKC", cell).translate(_PLAIN).strip().lower()
    if cell in _MISSING:
        return math.nan
    cell = cell.removeprefix("'")  # a spreadsheet's sign for "keep as text"
    if decimal is None:
        decimal = "," if cell.rfind(",") > cell.rfind(".") else "."
    if len(cell) > 60 or not _NUMBER[decimal].fullmatch(cell):
        return None
    value = float(re.sub(f"[{_OTHER[decimal]} ']", "", cell).replace(",", "."))
    return value if math.isfinite(value) else None
