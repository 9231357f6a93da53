"""The stratified tank on a rig, against closed forms and two measured test sequences."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from scipy.special import gammaincc
from support import assert_stated, shared_file

from plantsim.engine.network import OUTSIDE, put
from plantsim.engine.wiring import Body, Wiring
from plantsim.heat.layers import wire_layers
from plantsim.heat.stage import Circuit, TankPorts
from plantsim.heat.tank import TankKeys
from plantsim.parts import accuracy
from plantsim.parts.trace import Flow
from plantsim.physics.water import ENTHALPY, kg_per_litre, liquid_column
from plantsim.physics.water_tables import water_at


class Port(NamedTuple):
    leaves: int
    flow: int
    enthalpy: int
    term: int
    heat: int


def feed(port, net):
    flow = net.value[port.term] = net.given[port.flow]
    gained = net.given[port.enthalpy] - net.enthalpy[port.leaves]
    put(net, port.heat, flow * gained, (-flow * net.heat_capacity[port.leaves],))


def on_a_rig(keys, start_c, seconds, ports):
    """Each port is its height in, its height out, its flow in kg/s and its temperature."""
    wiring, water = Wiring(), water_at()
    mass = keys.volume_l * kg_per_litre(water, 40) / keys.layers
    layers = wiring.group([Body(str(at), water, mass, temp + 273.15) for at, temp in enumerate(start_c)])
    tank = TankPorts(water, layers, np.inf)
    for name, (enters, leaves, flow, temp_c) in ports.items():
        enters, leaves = tank.layer_at(enters), tank.layer_at(leaves)
        term, heat = wiring.term(), wiring.flow(OUTSIDE, enters, leaves, book=f"{name}_kwh")
        enthalpy = liquid_column(water, temp_c + 273.15 + 0 * seconds, ENTHALPY)
        wiring.add(Port(leaves, wiring.given(flow), wiring.given(enthalpy), term, heat), feed)
        tank.circuits.append(Circuit(term, 1.0, leaves, enters))
    wire_layers(wiring, tank, keys, Flow("Tank", "Room", "loss_kwh"))
    for at, layer in enumerate(layers):
        wiring.book(layer, f"{at}_c")
    wiring.start()
    columns = wiring.run(seconds, 1800.0, 0.05)
    return columns | {"layers": np.array([columns[f"{at}_c"] for at in range(keys.layers)])}


def ideal(layers, **keys):
    return TankKeys(**{"volume_l": 200, "layers": layers, "loss_w_k": 0, "conductivity_w_mk": 0} | keys)


@pytest.mark.parametrize("layers", [1, 2, 5, 10, 20])
def test_a_draw_follows_the_gamma_function_of_stirred_tanks_in_series(layers):
    found = on_a_rig(ideal(layers), [60] * layers, np.full(800, 5.0), {"draw": (0, 1, 0.1, 20)})
    drawn = 0.1 * 5 * (np.arange(800) + 0.5) / (200 * kg_per_litre(water_at(), 40))
    assert found["layers"][-1] == pytest.approx(20 + 40 * gammaincc(layers, layers * drawn), abs=0.05)


def test_a_resting_profile_fades_as_conduction_says():
    """Half a cosine over the height decays as exp(−α π² t / H²)."""
    height = 2 * (4 * 0.2 / (2 * np.pi)) ** (1 / 3)
    shape = -np.cos(np.pi * (np.arange(20) + 0.5) / 20)
    found = on_a_rig(ideal(20, conductivity_w_mk=1.2), 40 + 5 * shape, np.full(48, 3600.0), {})
    left = np.exp(-1.2 / (992.2 * 4179) * np.pi**2 * 47.5 * 3600 / height**2)
    assert found["layers"][:, -1] == pytest.approx(40 + 5 * left * shape, abs=0.01)


def test_a_layer_that_is_colder_than_the_one_below_mixes_with_it():
    found = on_a_rig(ideal(5), [20, 50, 44, 38, 60], np.full(2, 1800.0), {})
    assert found["layers"][:, -1] == pytest.approx([20, 44, 44, 44, 60], abs=0.02)


def test_layers_together_lose_what_the_tank_does():
    found = on_a_rig(ideal(7, loss_w_k=2, room_temp_c=20), [60] * 7, np.ones(1), {})
    assert found["loss_kwh"] == pytest.approx(2 * 40 / 3.6e6, rel=1e-4)


def measured(sequence, layers):
    """The sensors' root mean square error in K, and the heat drawn over the measured."""
    log = pd.read_csv(shared_file(f"tank-measured/sequence_{sequence}.csv"))
    sensors = log.filter(regex=r"tank_\d+mm").iloc[:, ::-1]
    heights = np.array([int(name[5:].partition("mm")[0]) for name in sensors]) / 1100
    middles = (np.arange(layers) + 0.5) / layers
    keys = TankKeys(
        volume_l=225, layers=layers, loss_w_k=3, height_ratio=1.924, room_temp_c=log.room_temp_c.mean()
    )
    ports = {
        name: (
            enters,
            leaves,
            log[f"{name}_flow_kg_s"].clip(0).to_numpy(),
            log[f"{name}_in_temp_c"].to_numpy(),
        )
        for name, enters, leaves in (("charge", keys.return_height, 0), ("draw", keys.mains_height, 1))
    }
    found = on_a_rig(keys, np.interp(middles, heights, sensors.iloc[0]), np.full(len(log), 10.0), ports)
    modelled = np.array([np.interp(heights, middles, row) for row in found["layers"].T])
    drawn = (log.draw_flow_kg_s * 4180 * (log.draw_out_temp_c - log.draw_in_temp_c)).sum() * 10 / 3.6e6
    return np.sqrt(np.mean((modelled - sensors.to_numpy()) ** 2)), -found["draw_kwh"].sum() / drawn


@pytest.mark.parametrize("sequence", ["C", "V"])
def test_ten_layers_follow_a_measured_tank_and_one_does_not(sequence):
    error, drawn = measured(sequence, 10)
    assert error < 2
    assert_stated(accuracy.LAYERED_TANK, **{sequence: error})
    assert drawn == pytest.approx(1, abs=0.06)
    assert measured(sequence, 1)[0] > 4
