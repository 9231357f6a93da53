"""Parts whose figures can be worked out by hand. Each is listed with one line, and changes no other file."""

from typing import NamedTuple

from plantsim.base.schema import Section, setting
from plantsim.engine.network import OUTSIDE, put
from plantsim.heat.stage import HeatPart
from plantsim.parts.item import Item, Use
from plantsim.parts.part import PartDesign
from plantsim.parts.quantities import Quantity, energy
from plantsim.parts.roles import Backup, Desalter, Store, Throughput
from plantsim.parts.trace import Flow, Trace
from plantsim.supply.part import SupplyPart


class SizeKeys(Section):
    size: float = setting(0.0, "", "How large it is; 0 is none", ge=0, le=1e6)
    colour: float = setting(1.0, "", "It changes nothing", ge=0, le=9)


class Toy:
    @property
    def size(self):
        return getattr(self.design, next(iter(self.tables))).size

    @property
    def present(self):
        return self.size > 0


class HumidifierDesign(PartDesign):
    humidifier: SizeKeys


class Coil(NamedTuple):
    conductance: float
    top: int
    heat: int


def evaluate(coil, net):
    lead = net.value[coil.top] - 328.15
    slope = coil.conductance if lead > 0.0 else 0.0
    put(net, coil.heat, slope * lead, (slope,))


class Humidifier(Toy, HeatPart):
    """Takes `size` W/K above 55 °C, and makes 4 L from a kWh with 0.01 kWh for its fan."""

    design: HumidifierDesign
    switches, absence = ("humidifier.size",), "no humidifier"
    desalter = Desalter("condensate_l", "fan_kwh", "humidifier_heat_kwh", heat_kwh_per_l=0.25)
    quantities = {  # noqa: RUF012
        "condensate_l": Quantity("Condensate", "L"),
        "fan_kwh": energy("Fan"),
        "humidifier_heat_kwh": energy("Heat to the humidifier"),
    }

    def items(self):
        return {"Humidifier": Item(3 * self.size, running=(Use("condensate_l", 0.002),))}

    def sizes(self, needs):
        return {"humidifier.size": (10, 2 * needs.water)} if self.present else {}

    def wire(self, plant):
        top = plant.tank.layers[-1]
        heat = plant.flow(top, OUTSIDE, top, book=Flow("Tank", "Humidifier", "humidifier_heat_kwh"), low=0.0)
        plant.add(Coil(self.size, top, heat), evaluate)

    def report(self, plant, columns):
        fan = 0.01 * columns["humidifier_heat_kwh"]
        return Trace({"condensate_l": 4 * columns["humidifier_heat_kwh"], "fan_kwh": fan, "pump_kwh": fan})


class DialysisDesign(PartDesign):
    dialysis: SizeKeys


class Dialysis(Toy, SupplyPart):
    """Makes `size` L/h with 2 kWh/m³. Its stack lasts for 400 m³."""

    design: DialysisDesign
    switches, absence = ("dialysis.size",), "no dialysis"
    desalter = Desalter("diluate_l", "dialysis_kwh", kwh_per_l=0.002)
    quantities = {"diluate_l": Quantity("Diluate", "L"), "dialysis_kwh": energy("Electrodialysis")}  # noqa: RUF012

    @property
    def throughput(self):
        return Throughput(self.size, 0.002)

    def items(self):
        life, salts = Use("diluate_l", 4e5), Use("diluate_l", 0.001)
        return {"Dialysis stack": Item(20 * self.size, life_use=life, replacement=500, running=(salts,))}

    def sizes(self, needs):
        return {"dialysis.size": (1, needs.water)} if self.present else {}


class FlywheelDesign(PartDesign):
    flywheel: SizeKeys


class Flywheel(Toy, SupplyPart):
    design: FlywheelDesign
    switches, absence = ("flywheel.size",), "no flywheel"
    quantities = {  # noqa: RUF012
        "spin_kwh": Quantity("Energy in the flywheel", "kWh", "mean"),
        "spin_up_kwh": energy("Flywheel charge"),
        "spin_down_kwh": energy("Flywheel discharge"),
    }

    @property
    def store(self):
        names = ("spin_kwh", "spin_up_kwh", "spin_down_kwh")
        return Store("flywheel", "electricity", self.size, 0.0, *names, most_kw=2.0, round_trip=0.64)

    def items(self):
        return {"Flywheel": Item(100 * self.size)}


class FuelCellDesign(PartDesign):
    fuel_cell: SizeKeys


class FuelCell(Toy, SupplyPart):
    design: FuelCellDesign
    switches, absence = ("fuel_cell.size",), "no fuel cell"
    quantities = {"fuel_cell_kwh": energy("Electricity of the fuel cell")}  # noqa: RUF012

    @property
    def backup(self):
        return Backup("fuel cell", "fuel_cell_kwh", self.size)

    def items(self):
        return {"Fuel cell": Item(1000 * self.size, running=(Use("fuel_cell_kwh", 0.4),))}
