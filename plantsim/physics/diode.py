"""The single-diode circuit: I = I_ph − I_0 (exp(V_d / a) − 1) − V_d / R_sh, with V = V_d − I R_s.

Current and voltage are both explicit in the diode's own voltage V_d, so every point is a search in it.
"""

import math
from typing import NamedTuple

from plantsim.base.units import BOLTZMANN, CHARGE
from plantsim.compiling.marks import equation, hot_equation

MAXIMUM_POWER = -1.0  # stands for a load that tracks the maximum power point
_LARGEST_EXPONENT = 650.0


class Diode(NamedTuple):
    photocurrent: float  # A
    saturation: float  # A
    thermal: float  # V: a = ideality × cells × kT/e
    series: float  # Ω
    shunt: float  # S, so that none is 0


@hot_equation
def _expm1(x: float) -> float:
    """Away from zero the plain function is as exact, and twice as quick. So it is with `_log1p`."""
    return math.exp(x) - 1.0 if x > 1.0 else math.expm1(x)


@hot_equation
def _log1p(x: float) -> float:
    return math.log(1.0 + x) if x > 1.0 else math.log1p(x)


@hot_equation
def thermal_voltage(temp: float) -> float:
    return BOLTZMANN / CHARGE * temp


@hot_equation
def saturation_current(photocurrent: float, open_voltage: float, thermal: float) -> float:
    """The I_0 that gives an ideal diode this open-circuit voltage. At none, it is a short circuit."""
    return photocurrent / _expm1(min(max(open_voltage / thermal, 1e-12), _LARGEST_EXPONENT))


@equation
def datasheet_saturation(photocurrent: float, full_current: float, full_voltage: float, a: float) -> float:
    """I_s from a datasheet's current I₁ and voltage U₁ in full sun, both at the cell's temperature.

    Newton's method, with the analytic Jacobian, on

        exp((U_oc − U₁)/a) = (I_ph − I_s)/(I₁ − I_s)        I_s = I_ph / (exp(U_oc/a) − 1)

    The pair has no solution once I_ph falls below 5.83 I_s, so I_s is held at its value for 10 I_s.
    """
    saturation = saturation_current(full_current, full_voltage, a)
    if 100.0 * saturation > full_current:  # Too hot to be a generator; the pair is singular here too.
        return saturation
    light = max(photocurrent, 10.0 * saturation)
    voltage = full_voltage + a * math.log(light / full_current)
    for _ in range(30):
        growth, rest = math.exp((voltage - full_voltage) / a), full_current - saturation
        ideal = saturation_current(light, voltage, a)
        first, second = growth - (light - saturation) / rest, saturation - ideal
        first_by_current, first_by_voltage = (full_current - light) / (rest * rest), growth / a
        second_by_voltage = ideal * (1.0 + ideal / light) / a  # By the current, its slope is 1.
        voltage_step = (first - first_by_current * second) / (
            first_by_voltage - first_by_current * second_by_voltage
        )
        saturation -= second - second_by_voltage * voltage_step
        voltage -= voltage_step
        if abs(voltage_step) < 1e-6 * a:  # What is left after this step is of its square.
            break
    return saturation


@hot_equation
def current_and_conductance(diode: Diode, inner_voltage: float) -> tuple[float, float]:
    """The current at the terminals for a diode voltage V_d, and −dI/dV_d."""
    through = diode.saturation * _expm1(inner_voltage / diode.thermal)
    current = diode.photocurrent - through - inner_voltage * diode.shunt
    return current, (through + diode.saturation) / diode.thermal + diode.shunt


@hot_equation
def _ideal_open_voltage(diode: Diode) -> float:
    return diode.thermal * _log1p(diode.photocurrent / diode.saturation)


@equation
def open_voltage(diode: Diode) -> float:
    """Newton's method from above, where it cannot overshoot, since the current is concave."""
    if diode.photocurrent <= 0.0:
        return 0.0
    voltage = _ideal_open_voltage(diode)
    for _ in range(100):
        current, conductance = current_and_conductance(diode, voltage)
        voltage += current / conductance
        if -current <= 1e-9 * conductance * voltage:
            break
    return voltage


@equation
def current_into(diode: Diode, voltage: float, resistance: float) -> float:
    """The current into a source of `voltage`, from 0 to open circuit, behind a `resistance`."""
    if diode.photocurrent <= 0.0:
        return 0.0
    resistance += diode.series
    inner = min(_ideal_open_voltage(diode), voltage + resistance * diode.photocurrent)
    current = 0.0
    for _ in range(100):
        current, conductance = current_and_conductance(diode, inner)
        step = (inner - voltage - resistance * current) / (1.0 + resistance * conductance)
        inner, current = inner - step, current + step * conductance
        if step <= 1e-9 * inner:
            break
    return current


@hot_equation
def _ideal_best_voltage(at_open: float) -> float:
    """Nearly the x of x + ln(1 + x) = `at_open`, at which an ideal diode gives most. Both are V over a.

    For a usual cell, the asymptotic series of Lambert's W gives it to about a millionth.
    """
    log, per = _log1p(at_open), 1.0 / (at_open + 1.0)
    if at_open < 5.0:
        return at_open - log / (1.0 + per)
    second, third = log / 2.0 - 1.0, 1.0 + log * (log / 3.0 - 1.5)
    fourth = log * (3.0 + log * (log / 4.0 - 11.0 / 6.0)) - 1.0
    fifth = 1.0 + log * (log * (35.0 / 6.0 + log * (log / 5.0 - 25.0 / 12.0)) - 5.0)
    return at_open - log + log * per * (1.0 + per * (second + per * (third + per * (fourth + per * fifth))))


@equation
def maximum_power_point(diode: Diode) -> tuple[float, float]:
    """Voltage and current where dP/dV_d = I (1 + 2 R_s g) − V_d g is zero; g is −dI/dV_d."""
    if diode.photocurrent <= 0.0:
        return 0.0, 0.0
    low, high = 0.0, _ideal_open_voltage(diode)
    inner = diode.thermal * _ideal_best_voltage(high / diode.thermal)
    current = 0.0
    for _ in range(200):
        current, conductance = current_and_conductance(diode, inner)
        bend = (conductance - diode.shunt) / diode.thermal
        lever = inner - 2.0 * diode.series * current
        slope = current - conductance * lever
        step = slope / (2.0 * conductance * (1.0 + diode.series * conductance) + bend * lever)
        if abs(step) <= 1e-7 * inner:  # What is left after this step is of its square.
            inner, current = inner + step, current - step * conductance
            break
        low, high = (inner, high) if slope > 0.0 else (low, inner)
        inner = inner + step if low < inner + step < high else 0.5 * (low + high)
    return inner - diode.series * current, current


@hot_equation
def working_point(diode: Diode, load: float) -> tuple[float, float]:
    """Voltage and current on a resistor of `load` Ω, or at MAXIMUM_POWER."""
    if load == MAXIMUM_POWER:
        return maximum_power_point(diode)
    current = current_into(diode, 0.0, load)
    return current * load, current
