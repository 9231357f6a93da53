"""Our values beside published and measured ones."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd

from plantsim.base.text import counted
from plantsim.reports.blocks import (
    Block,
    Chart,
    Charts,
    Column,
    Export,
    Notes,
    Page,
    PageSection,
    Table,
    Tile,
    Tiles,
    Tone,
    Worksheet,
)
from plantsim.reports.drawing.points import checks_of, singles_height, validation
from plantsim.reports.glossary import Glossary
from plantsim.reports.wording import ABSENT, decimals_for, fixed, is_number, listed
from plantsim.validation.cases import CASES
from plantsim.validation.check import Check


def summary(table: pd.DataFrame) -> Any:
    return [check.as_row() for check in checks_of(table)]


def _grouped(checks: Sequence[Check], by: str) -> dict[str, list[Check]]:
    groups: dict[str, list[Check]] = {}
    for check in checks:
        groups.setdefault(getattr(check, by), []).append(check)
    return groups


def _counts(checks: Sequence[Check]) -> str:
    counts = Counter(check.status for check in checks)
    known = counted(counts["known-difference"], "known difference")
    return f"{counted(len(checks), 'check')}: {counts['pass']:,} passed, {counts['fail']:,} failed, {known}"


def _answer(checks: Sequence[Check]) -> str:
    counts = Counter(check.status for check in checks)
    failed = list(_grouped([check for check in checks if check.status == "fail"], "case"))
    said = (
        f"Out of tolerance: {counted(counts['fail'], 'check')} of {len(checks):,}, in {listed(failed)}."
        if failed
        else f"No check is out of tolerance, and {counts['pass']:,} of {len(checks):,} are within it."
    )
    known = counts["known-difference"]
    return said + f" For {known:,}, a stated reason explains the difference." * bool(known)


def _small(value: float | None, sign: bool = False) -> str:
    """Two digits, for a tolerance or a difference."""
    if value is None or not is_number(value):
        return ABSENT
    return format(value, "+" * sign + (",.0f" if 100 <= abs(value) < 1e7 else ".2g")) if value else "0"


def _pair(check: Check) -> tuple[str, str]:
    """The reference and our value, with enough digits to see the tolerance in."""
    size = max(abs(check.reference), 1e-300)
    digits = 2 + math.ceil(math.log10(size / check.tolerance)) if check.tolerance and check.reference else 5
    digits = min(max(digits, 5), 9)
    decimals = decimals_for([check.reference, check.value], digits + (size < 10))
    reference, value = (fixed(each, decimals, digits=digits) for each in (check.reference, check.value))
    # Zeros added to a published figure would claim digits that its source does not give.
    return reference.rstrip("0").rstrip(".") if decimals else reference, value


def _status(check: Check, reasons: Sequence[str]) -> str:
    return (
        f"known ({reasons.index(check.reason) + 1})" if check.reason else check.status.replace("fail", "FAIL")
    )


def _in_full(title: str, checks: Sequence[Check], reasons: Sequence[str], folded: bool = False) -> Table:
    pairs = [_pair(check) for check in checks]
    columns = [
        Column("Quantity", [check.quantity for check in checks], text=True),
        Column("Status", [_status(check, reasons) for check in checks], text=True),
        Column("Reference", [pair[0] for pair in pairs]),
        Column("plantsim", [pair[1] for pair in pairs]),
        Column("Tolerance", [_small(check.tolerance) for check in checks]),
        Column("Unit", [check.unit for check in checks], text=True, tied=True),
    ]
    columns = [column for column in columns if column.label != "Tolerance" or set(column.cells) != {ABSENT}]
    tones: dict[int, Tone] = {at: "bad" for at, check in enumerate(checks) if check.status == "fail"}
    return Table(title, columns, tones=tones, folded=folded)


def _in_short(series: dict[str, list[Check]], reasons: Sequence[str]) -> Table:
    """A row a series: how many of its checks passed, and the one that is furthest off."""
    groups = list(series.values())
    worst = [
        max(group, key=lambda check: (check.status == "fail", abs(check.value - check.reference)))
        for group in groups
    ]
    columns = [
        Column("Series", list(series), text=True),
        Column("Status", [_status(check, reasons) for check in worst], text=True),
        Column(
            "Passed",
            [f"{sum(check.status == 'pass' for check in group)} of {len(group)}" for group in groups],
        ),
        Column("Worst difference", [_small(check.value - check.reference, sign=True) for check in worst]),
        Column("Tolerance", [_small(check.tolerance) for check in worst]),
        Column("Unit", [check.unit for check in worst], text=True),
    ]
    return Table("", columns, tones={at: "bad" for at, check in enumerate(worst) if check.status == "fail"})


def _case(table: pd.DataFrame, case: str, checks: Sequence[Check], drawn: bool) -> PageSection:
    reasons = list(dict.fromkeys(check.reason for check in checks if check.reason))
    series = _grouped(checks, "series")
    singles = series.pop("", [])
    blocks: list[Block] = [
        Notes([CASES[case][1] + "."] if case in CASES else []),
        _in_short(series, reasons),
        _in_full("", [check for check in checks if not check.series or check.status == "fail"], reasons),
        Notes([f"({number}) {reason}" for number, reason in enumerate(reasons, 1)]),
    ]
    if drawn:
        charts = [
            Chart(name[:1].upper() + name[1:], partial(validation, table, case, name), 2.6) for name in series
        ]
        blocks.append(Charts(charts))
        if any(check.reference and abs(check.value / check.reference - 1) > 1e-3 for check in singles):
            chart = Chart(
                "The figures that are furthest off", partial(validation, table, case), singles_height(singles)
            )
            blocks.append(Charts([chart]))
        blocks.append(
            _in_full("Every row of the series", [c for c in checks if c.series], reasons, folded=True)
        )
    return PageSection(case, blocks)


def brief(table: pd.DataFrame) -> Page:
    checks = checks_of(table)
    sections = [_case(table, case, group, False) for case, group in _grouped(checks, "case").items()]
    return Page(
        "",
        "Reference values beside ours",
        [],
        [*sections, PageSection("", [Notes([_counts(checks)])])],
        _answer(checks),
    )


def report(table: pd.DataFrame) -> Page:
    checks = checks_of(table)
    counts = Counter(check.status for check in checks)
    tiles = [
        Tile("Checks", f"{len(checks):,}"),
        Tile("Within tolerance", f"{counts['pass']:,}"),
        Tile("Out of tolerance", f"{counts['fail']:,}"),
        Tile("Known differences", f"{counts['known-difference']:,}"),
    ]
    lead = ["Each case runs the real models. A known difference has a stated reason in place of a tolerance."]
    sections = [_case(table, case, group, True) for case, group in _grouped(checks, "case").items()]
    return Page(
        "Validation",
        "Reference values beside ours",
        lead,
        [PageSection("", [Tiles(tiles)]), *sections],
        _answer(checks),
    )


def export(table: pd.DataFrame) -> Export:
    return Export([Worksheet("validation", table, Glossary({}))])
