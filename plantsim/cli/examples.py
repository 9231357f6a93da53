"""The end of each help text: where to start, and examples. The tests run every line."""

START = {
    "List the built-in plants": "designs",
    "Simulate a year at a site": "run pv-ro --with guesthouse --weather miami --out site",
    "Find the best sizes": "size pv-ro --with guesthouse --weather miami --out sized",
    "Check your own weather file": "weather my-site.csv",
    "Work in the browser": "explore",
}
EXAMPLES = {
    "run": (
        "pv-ro --with guesthouse --weather miami --out site",
        "lcpv-new --weather my-site.csv --set tank.volume_l=500",
    ),
    "daily": (
        "pv-ro --weather my-site.csv --days 14 --out trial",
        "pv-ro --weather my-site.csv --measured meters.csv --fail-on-event --out record",
    ),
    "compare": ("lcpv-old lcpv-new --weather miami --weather greensboro --out old-new",),
    "point": ("lcpv-new --irradiance 900 --inlet 60", "pv-ro --part ro"),
    "sweep": ("lcpv-new --weather miami --vary tank.volume_l=200:800:4 --vary still.effects=1,2",),
    "optimize": (
        'lcpv-new --vary still.effects=1:4 --maximize distillate_l --require "tank_temp_max_c<=85"',
    ),
    "size": (
        "pv-ro --with guesthouse --weather miami --out sized",
        'pv-ro --with clinic --with diesel --require "days_short_of_water<=0"',
    ),
    "replay": ("pvt-datasheet log.csv --out replayed",),
    "calibrate": (
        "pvt-datasheet log.csv --fit datasheet.eta0 --out fitted",
        "pv-ro --weather my-site.csv --measured meters.csv --fit inverter.dc_loss_fraction",
    ),
    "explore": ("pv-ro --with guesthouse",),
    "weather": ("my-site.csv --out checked",),
    "meter": ("load.csv --time-zone Europe/Madrid",),
    "designs": ("pv-ro > plant.toml",),
    "validate": ("lcpv-old",),
}
_AS_WRITTEN = "\b"  # A paragraph that begins with this line is not wrapped.


def where_to_start() -> str:
    steps = [f"{_AS_WRITTEN}\n{job}:\n  plantsim {words}" for job, words in START.items()]
    more = "Open report.html in the folder of --out. plantsim COMMAND --help gives options and examples."
    return "\n\n".join(["Where to start", *steps, more])


def examples_of(command: str) -> str:
    lines = [f"  plantsim {command} {words}" for words in EXAMPLES[command]]
    return "\n".join([_AS_WRITTEN, "Examples:" if len(lines) > 1 else "Example:", *lines])
