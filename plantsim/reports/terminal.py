"""Results on standard output."""

from plantsim.reports.as_json import to_json


def show(thing: object) -> None:
    print(to_json(thing))
