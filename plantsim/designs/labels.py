"""What a reader calls a design key: `tank.volume_l` is "Tank volume"."""

import re

_TITLES = {"md": "Membrane distillation", "ro": "Reverse osmosis", "pv": "PV", "teg": "TEG"}
_UNIT = re.compile(r"(_(l|h|m|m2|m3|k|c|w|kwh|kpa|bar|deg|ohm|a|v|ev|j|g|kg|mk|m2k|day|years|per))+$")
_WORDS = {"temp": "temperature", "max": "maximum", "md": "distillation", "ro": "reverse osmosis"}
_WORDS |= {"dc": "DC", "pv": "PV", "isc": "short-circuit current", "voc": "open-circuit voltage"}
# Keys whose names do not read as words.
_LABELS = {
    "array.cell_efficiency": "Rated cell efficiency",
    "array.efficiency_drop_per_k": "Fall of the cell efficiency",
    "array.panels": "Number of panels",
    "array.rows": "Number of rows",
    "array.length_m": "Row length",
    "battery.end_fraction": "Battery capacity at the end of its life",
    "battery.life_cycles": "Battery life in cycles",
    "costs.battery_replacement_fraction": "Battery replacement, over its first price",
    "costs.fuel_co2_kg_l": "CO₂ of fuel",
    "costs.generator_upkeep_per_kw_h": "Price of the generator's service",
    "costs.ro_per_m3": "Running cost of reverse osmosis",
    "costs.brine_per_m3": "Price of brine disposal",
    "costs.unmet_per_kwh": "Cost of unmet load",
    "demand.northern_months": "Monthly weights are for the north",
    "generator.fuel_l_kwh": "Generator fuel for its output",
    "generator.idle_l_h_kw": "Generator fuel at no load",
    "generator.kw": "Generator power",
    "generator.min_load_fraction": "Generator's least load",
    "heater.carnot_fraction": "Heat pump's efficiency, over Carnot's",
    "heater.kw": "Heater power",
    "pv.max_kwp": "Most PV on a face",
    "pv.profile_kwp": "Rated power in the PV's profile",
    "pv.utc_offset": "Clock of the PV's profile",
    "ro.max_salt_mg_l": "Limit of salt in the permeate",
    "tariff.demand_per_kw_month": "Demand charge",
    "tariff.export_per_kwh": "Tariff for exports",
    "tariff.fixed_per_month": "Fixed monthly charge",
    "tariff.per_kwh": "Tariff for imports",
    "tariff.utc_offset": "Clock of the prices",
    "tariff.weekend_per_kwh": "Tariff at weekends",
    "battery.kw": "Battery power",
    "battery.kwh": "Battery capacity",
    "battery.round_trip": "Battery round-trip efficiency",
    "cell.contact_w_k": "Cell contact conductance",
    "control.differential": "Differential control",
    "control.full_k": "Difference for full pumping",
    "control.start_k": "Difference that starts the pump",
    "costs.battery_per_kw": "Price of battery power",
    "costs.battery_per_kwh": "Price of battery capacity",
    "costs.capital": "Price of the whole plant",
    "costs.electricity_co2_kg_kwh": "CO₂ of electricity",
    "costs.export_per_kwh": "Price paid for exports",
    "costs.heat_co2_kg_kwh": "CO₂ of heat",
    "costs.lifetime_years": "Plant life",
    "costs.pair_each": "Price of a thermoelectric pair",
    "costs.ro_each": "Price of a reverse osmosis unit",
    "costs.ro_per_m2": "Price of reverse osmosis vessels",
    "costs.upkeep_fraction": "O&M a year, over the capital",
    "costs.water_co2_kg_l": "CO₂ of water",
    "datasheet.eta0": "Peak efficiency η₀",
    "datasheet.kb": "Beam angle modifier",
    "datasheet.kb_angles_deg": "Angles of the beam modifier",
    "datasheet.kd": "Diffuse angle modifier",
    "datasheet.pv_percent_k": "PV temperature coefficient",
    "datasheet.pv_w": "Rated PV power of a panel",
    "datasheet.cell_to_fluid_w_m2k": "Cell-to-fluid conductance",
    "demand.date_order": "Order of the profiles' dates",
    "demand.decimal": "Decimal mark of the profiles",
    "demand.readings": "Kind of the profiles' readings",
    "demand.stamps": "What the profiles' stamps mark",
    "demand.step_minutes": "Step of a profile with no stamps",
    "demand.time_zone": "Time zone of the profiles",
    "demand.electricity_kwh_day": "Electricity needed",
    "demand.electricity_profile": "Electricity profile",
    "demand.hot_water_l_day": "Hot water needed",
    "demand.mains_temp_c": "Mains temperature",
    "demand.months": "Monthly weights",
    "demand.profile": "Hot water profile",
    "demand.set_temp_c": "Hot water temperature",
    "demand.water_l_day": "Drinking water needed",
    "demand.water_profile": "Drinking water profile",
    "grid.export_kw": "Export limit",
    "inverter.dc_ac_ratio": "Inverter DC/AC ratio",
    "loop.exchanger_w_k": "Loop exchanger conductance",
    "loop.fittings_k": "Loss coefficient of the fittings",
    "md.drop_kpa": "Distillation pressure drop",
    "md.gap_kpa": "Distillation gap pressure",
    "md.vacuum_w": "Vacuum pump power",
    "module.imp_a": "Current at maximum power",
    "module.isc_percent_k": "Temperature coefficient of current",
    "module.series_ohm": "Module series resistance",
    "module.shunt_ohm": "Module shunt resistance",
    "module.vmp_v": "Voltage at maximum power",
    "module.voc_percent_k": "Temperature coefficient of voltage",
    "module.wind_loss_w_s_m3k": "Module wind loss",
    "panel.air_w_m2k": "Panel-to-air conductance",
    "panel.bond_w_m2k": "Cell-to-exchanger conductance",
    "panel.gap_w_m2k": "Panel gap conductance",
    "panel.insulation_w_m2k": "Panel insulation conductance",
    "panel.series_ohm": "Panel series resistance",
    "pv.kwp": "Additional PV",
    "receiver.bond_m2k_w": "Resistance of the cells' bond",
    "receiver.wall_w_mk": "Conductivity of the channel's wall",
    "ro.test_bar": "Reverse osmosis test pressure",
    "ro.test_m3_day": "Reverse osmosis test permeate",
    "solver.substeps_per_hour": "Least steps an hour",
    "still.basin_m2": "Basin area",
    "still.effects": "Number of still effects",
    "still.exchanger_w_k": "Still exchanger conductance",
    "still.wall_w_k": "Conductance of the still's wall",
    "still.base_loss_w_m2k": "Heat loss of the still's base",
    "still.mass_transfer_factor": "Factor on the still's evaporation",
    "still.sun_fraction": "Share of the sunlight that the still absorbs",
    "teg.conductivity_a_w_mk": "Conductivity of leg A",
    "teg.conductivity_b_w_mk": "Conductivity of leg B",
    "teg.resistivity_a_ohm_m": "Resistivity of leg A",
    "teg.resistivity_b_ohm_m": "Resistivity of leg B",
    "teg.seebeck_v_k": "Seebeck coefficient",
}


def title_of(table: str) -> str:
    """Of a table of the design file."""
    return _TITLES.get(table) or table.replace("_", " ").capitalize()


def label_of(key: str) -> str:
    """Without the unit. It is the key's own words, unless they do not read well."""
    if key in _LABELS:
        return _LABELS[key]
    table, _, name = key.rpartition(".")
    price = re.fullmatch(r"(.+)_(per_.+|each)", name) if table == "costs" else None
    stem = price[1] if price else _UNIT.sub("", name)
    words = " ".join(_WORDS.get(word, word) for word in stem.split("_"))
    words += " price" if price else " heat capacity" if name.endswith("_j_k") else ""
    if table in ("", "costs"):
        return words[0].upper() + words[1:]
    return f"{title_of(table)} {words}"
