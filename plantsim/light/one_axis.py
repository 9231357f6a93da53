"""Rows that turn about their own length: the beam's slant on them, and their shade."""

import math
from typing import Literal, NamedTuple

import numpy as np

from plantsim.base.units import Array

Axis = Literal["north-south", "east-west", "polar"]


class Turned(NamedTuple):
    """Rows that face the sun as well as they can, with no stop and no backtracking."""

    cosine: Array  # of the angle of incidence
    level: Array  # the cosine of their rotation from the middle position, without its sign

    def shade(self, cover: float, rows: int) -> Array:
        """The share of the beam that long rows take from each other. The row nearest the sun has none."""
        shade: Array = np.maximum(1 - self.level / cover, 0.0) * ((rows - 1) / rows)
        return shade


def turned(axis: Axis, latitude: float, zenith: Array, bearing: Array) -> Turned:
    """All angles are in degrees. The first two axes are level, and a polar one points at the pole."""
    down, round_ = np.radians(np.minimum(zenith, 90.0)), np.radians(bearing)
    up, reach = np.cos(down), np.sin(down)
    along = reach * (np.sin(round_) if axis == "east-west" else np.cos(round_))
    if axis == "polar":
        cos, sin = math.cos(math.radians(latitude)), math.sin(math.radians(latitude))
        along, up = along * cos + up * sin, up * cos - along * sin
    cosine = np.sqrt(np.maximum(1 - along * along, 1e-18))
    return Turned(cosine, np.abs(up) / cosine)


def end_loss(cosine: Array, focal_over_length: float) -> Array:
    """The share of the light that a slanting beam carries past the end of a row: f tan θ / length."""
    lost: Array = np.minimum(focal_over_length * np.sqrt(1 - cosine * cosine) / np.maximum(cosine, 1e-9), 1.0)
    return lost
