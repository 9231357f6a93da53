"""The one source of the figures of accuracy that the README, the manual and the reports give.

The parts' evidence quotes these entries, and docs/generate.py writes them into the pages. The test that
measures an error checks it against the figure here.
"""


class Accuracy:
    """An outside check, and what was fitted to which data. A figure is text, with the digits to show."""

    def __init__(self, model: str, result: str, fitted: str, **figures: str) -> None:
        self.model, self.figures = model, figures
        shown = {name: text.replace("-", "−") for name, text in figures.items()}
        self._text = f"{result} {fitted}".format(**shown)

    def __str__(self) -> str:
        return self._text

    def __getitem__(self, name: str) -> float:
        return float(self.figures[name])


_UNFITTED = "Nothing was fitted."

MEMBRANE = Accuracy(
    "Membrane distillation",
    "On 108 measured points of two modules, the mean error is {water} % in distillate and {heat} % in heat "
    "per m³.",
    "Three constants were fitted to all those points.",
    water="3.9",
    heat="8.3",
)
MEMBRANE_HELD_OUT = Accuracy(
    "Membrane distillation",
    "On every second point, the mean errors are {water} % and {heat} %.",
    "For this check, the constants were fitted to the other points only.",
    water="4.0",
    heat="8.3",
)
OSMOSIS = Accuracy(
    "Reverse osmosis",
    "On 47 measured points of one seawater element, the mean error is {flow} % in flow and {salinity} % in "
    "salinity.",
    "Two constants were fitted to half of those points, and the pressure drop is from the same data.",
    flow="6.6",
    salinity="11.1",
)
OSMOSIS_HELD_OUT = Accuracy(
    "Reverse osmosis",
    "On every second point, the mean errors are {flow} % and {salinity} %.",
    "For this check, the two constants were fitted again, to the other points only.",
    flow="6.2",
    salinity="12.0",
)
PASSIVE_STILL = Accuracy(
    "Passive still",
    "The water is {days} % too high over 18 measured days. On one day of another still, it is {one_day} % "
    "too high and the basin is {basin} K too cool.",
    _UNFITTED,
    days="5",
    one_day="13",
    basin="12",
)
UNCOVERED_PVT = Accuracy(
    "Uncovered PV/T collector",
    "On three measured days of one collector, the RMSE is {least_heat} to {most_heat} W in heat and "
    "{least_power} to {most_power} W in electricity. The heat is {day_1} and {day_3} % too high on two days, "
    "and {day_4} W on a hot third.",
    "Its 9 % electrical loss was chosen to fit those same days, and nothing else was fitted.",
    day_1="6",
    day_3="9",
    day_4="15",
    least_heat="25",
    most_heat="39",
    least_power="4.5",
    most_power="7.2",
)
GLAZED_PVT = Accuracy(
    "Glazed PV/T panel",
    "It gives {heat} % less heat and {electricity} % less electricity than a published simulation of three "
    "days.",
    "The sunlight was scaled to that simulation's total.",
    heat="1",
    electricity="21",
)
MEASURED_PV = Accuracy(
    "PV",
    "Against one string's measured year, the DC of the design pv-ro is off by {before} % before its assumed "
    "14 % loss, and {after} % after it. On eight measured days of two roofs, its AC is off by {roofs} %.",
    _UNFITTED,
    before="+5.3",
    after="-9.5",
    roofs="-5.6",
)
PVWATTS = Accuracy(
    "PV with its inverter",
    "With the same losses, a year's AC of pv-ro differs from NREL's PVWatts by {phoenix} % in Phoenix and "
    "{greensboro} % in Greensboro.",
    _UNFITTED,
    phoenix="-1.6",
    greensboro="-2.7",
)
WATER_HEATER = Accuracy(
    "Solar water heater",
    "A year's solar heat differs from NREL's System Advisor Model (SAM) by {phoenix} % in Phoenix and "
    "{greensboro} % in Greensboro.",
    _UNFITTED,
    phoenix="+1.1",
    greensboro="+0.2",
)
MIXED_TANK = Accuracy(
    "Mixed tank",
    "A fully mixed tank gives {phoenix} % less solar heat a year than NREL's System Advisor Model in "
    "Phoenix, and {greensboro} % less in Greensboro.",
    _UNFITTED,
    phoenix="1.3",
    greensboro="7.0",
)
LAYERED_TANK = Accuracy(
    "Stratified tank",
    "In two measured tests of a 225 L tank, ten layers follow the sensors with an RMSE of {C} and {V} K.",
    "The ports' heights, the loss and the conductivity were probably fitted to those tests by their "
    "publisher.",
    C="1.8",
    V="1.2",
)
CONCENTRATOR = Accuracy(
    "Concentrator",
    "It repeats the temperatures of a published simulation of two days within {within} K.",
    "It has five inputs fitted to that simulation's tables.",
    within="0.3",
)
HYBRID = Accuracy(
    "PV-thermoelectric hybrid",
    "It repeats the power of a published design study within {within} %.",
    _UNFITTED,
    within="0.5",
)
BATTERY = Accuracy(
    "Battery",
    "In six cases, a new battery discharges {least} to {most} % more in a year than that of NREL's System "
    "Advisor Model, which fades within the year.",
    "Nothing was fitted for that figure. With capacity and round trip fitted to that model's, the two agree "
    "within {within} %.",
    least="2",
    most="5",
    within="0.2",
)
HEAT_PUMP = Accuracy(
    "Heat pump",
    "On six laboratory days of three heat-pump water heaters, in air of 10 and 20 °C, the electricity is off "
    "by {least} to {most} %.",
    _UNFITTED,
    least="-7",
    most="+10",
)
GENERATOR = Accuracy(
    "Generator",
    "With load following, the fuel, running hours, unmet and curtailed energy and net present cost are "
    "within {within} % of Microgrids.py.",
    _UNFITTED,
    within="0.2",
)
TARIFF = Accuracy(
    "Tariff",
    "A year's bills are within {within} USD of NREL's System Advisor Model (SAM), except where SAM does not "
    "carry a short period's net-metering credit into the next month.",
    _UNFITTED,
    within="0.01",
)
