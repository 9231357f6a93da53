"""Sensors that are stuck, dead, or at odds with one another or with the sun.

The limits are assumed. They are set so that the public years that were tried raise no alarm.
"""

import datetime
from collections.abc import Mapping

import numpy as np

from plantsim.base.text import counted
from plantsim.base.units import DAY, HOUR, SOLAR_CONSTANT, Array, Mask, Whole
from plantsim.tables.notes import Log
from plantsim.tables.stamps import date_text
from plantsim.weather.clock_check import TOLERANCE_MINUTES
from plantsim.weather.model import Weather
from plantsim.weather.quantities import SUNLIGHT
from plantsim.weather.sun import SunPath

_BRIGHT = 50.0  # W/m²: more than twilight or a sensor's offset
_DEAD_HOURS = 3
_SPIKE = 15.0  # K; assumed
_HIGH_SUN = np.sin(np.radians(15))
_ODDS, _ODDS_WH = 0.2, 250.0  # a day's sums may differ by this share of its light, and these Wh/m² besides


class Sensors:
    """Checks the columns that a file gave. It warns only of the `wanted` rows."""

    def __init__(
        self, weather: Weather, columns: Mapping[str, Array], starts: Whole, wanted: Mask, log: Log
    ) -> None:
        self.weather, self.starts, self.wanted, self.log = weather, starts, wanted, log
        self.light = {name: values for name, values in columns.items() if name in SUNLIGHT}
        self.day = starts // int(DAY) - starts[0] // int(DAY)
        self.stuck: dict[str, Mask] = {}  # of the sunlight
        self._doubted = np.zeros(len(starts), bool)
        if "temp_air" in columns:
            self._check_spikes(columns["temp_air"])
        for name in (name for name in (*SUNLIGHT, "temp_air", "wind_speed") if name in columns):
            self._check_stuck(name, columns[name])

    @property
    def doubted_days(self) -> frozenset[datetime.date]:
        return frozenset(np.unique(self.starts[self._doubted] // int(DAY)).astype("datetime64[D]").tolist())

    def _check_spikes(self, air: Array) -> None:
        """A row far above both of its neighbours, and above the rest of its day."""
        rise = np.zeros(len(air))
        rise[1:-1] = air[1:-1] - np.maximum(air[:-2], air[2:])
        spikes = rise > _SPIKE
        if not spikes.any():
            return
        highest = np.maximum.reduceat(
            np.where(spikes, -np.inf, air), np.flatnonzero(np.diff(self.day, prepend=-1))
        )
        spikes &= air > highest[np.cumsum(np.diff(self.day, prepend=-1) > 0) - 1] + _SPIKE / 2
        spikes &= air > np.percentile(air, 50)
        self._doubted |= spikes
        if (shown := spikes & self.wanted).any():
            self.log.warn(
                f"temp_air leaps to {air[shown].max():g} °C for one row, {self._days(shown)}. The value is "
                "used as it is. If the sensor failed, empty that cell."
            )

    def sound_light(self) -> dict[str, Array]:
        """The sunlight without its stuck rows, which would mislead the check of the clock."""
        stuck = np.any([*self.stuck.values()], axis=0)
        return {name: np.where(stuck, 0.0, values) for name, values in self.light.items()}

    def checked_light(self, shift_minutes: float | None) -> dict[str, Array]:
        """The sunlight, with none at night. `shift_minutes` is how far the clock was found to be off."""
        site, step, height = self.weather.site, self.weather.step_seconds, None
        if not (light := self.light):
            return {}
        if site:
            shift = 60 * shift_minutes if shift_minutes and abs(shift_minutes) > TOLERANCE_MINUTES else 0.0
            path = SunPath(site, self.weather._instants())
            angle, share = path.sunlit(step, shift)
            height = np.sin(np.radians(path.elevation(angle))).clip(min=0)
            night = (share == 0) & (path.sunlit(step)[1] == 0 if shift else True)
            light = {name: self._without_night(name, values, night) for name, values in light.items()}
        dead = self._check_dead(light, height)
        self._doubted |= np.any([dead, *self.stuck.values()], axis=0)
        self._check_agreement(light, height, np.any([dead, *self.stuck.values()], axis=0))
        return light

    def _check_stuck(self, name: str, values: Array) -> None:
        run = np.cumsum(np.diff(values, prepend=np.nan) != 0)
        hours = np.bincount(run)[run] * self.weather.step_seconds / HOUR
        if name in SUNLIGHT:
            stuck = (values > _BRIGHT / 2) & (hours >= np.where(values % 1, 4, 6))
            self.stuck[name] = stuck
        elif name == "temp_air":
            # A record in whole degrees often repeats itself, and may do so all through a dull day.
            lag, short = max(1, round(HOUR / self.weather.step_seconds)), hours < 12
            is_fine = ((values[lag:] == values[:-lag]) & short[lag:]).sum() < 0.1 * short.sum()
            sun = np.max([np.zeros(len(run)), *self.light.values()], axis=0)
            is_sunny = np.bincount(run, sun)[run] * self.weather.step_seconds / HOUR > 3000
            stuck = hours >= (12 if is_fine else np.where(is_sunny, 20, 30))
        else:
            stuck = hours >= 48
        if not (shown := stuck & self.wanted).any():
            return
        first = int(np.argmax(shown))
        # A table made by hand often holds one value throughout, on purpose.
        by_hand = run[-1] == 1 and (self.weather.format.startswith("DataFrame") or name == "wind_speed")
        (self.log.note if by_hand else self.log.warn)(
            f"{name} stays at {values[first]:g} for {hours[first]:.4g} hours, as a stuck sensor does, "
            f"{self._days(shown)}. {_remedy(name)}"
        )

    def _without_night(self, name: str, values: Array, night: Mask) -> Array:
        """Twilight has no beam. Other light at night is dropped only where its sensor is stuck."""
        dropped = night & (values > 0) & (self.stuck[name] | (name in ("dni", "bhi")))
        if (bright := night & (values > _BRIGHT) & self.wanted).any():
            action = "It is taken as 0 there. " if dropped[bright].all() else ""
            self.log.warn(
                f"{name} is up to {values[bright].max():g} W/m² while the sun is down, {self._days(bright)}. "
                f"{action}Check the sensor, the clock and the site."
            )
        elif (dropped & self.wanted).any():
            self.log.note(f"A little {name} while the sun is down is taken as 0.")
        return np.where(dropped, 0.0, values)

    def _check_dead(self, light: dict[str, Array], height: Array | None) -> Mask:
        """Global and diffuse light never vanish by day. The beam does, but not on a clear day."""
        anywhere = np.zeros(len(self.day), dtype=bool)
        for name, values in light.items():
            if name in ("ghi", "dhi", "poa_global"):
                others = np.max([*light.values()], axis=0) > 2 * _BRIGHT
                dead = self._lasting(
                    (values <= 1) & (others if height is None else height > _HIGH_SUN), _DEAD_HOURS
                )
                if height is None and name == "ghi" and others.any():
                    dead |= self._lasting(values <= 1, 30) & (np.abs(self.starts % DAY / HOUR - 12) <= 2)
            elif name == "dni" and "ghi" in light:
                if "dhi" in light:
                    sunny = self._daily(light["ghi"] - light["dhi"]) > 4 * _ODDS_WH
                elif height is not None:
                    sunny = self._daily(light["ghi"] - 0.5 * SOLAR_CONSTANT * height) > _ODDS_WH
                else:
                    sunny = self._daily(light["ghi"]) > 6000
                dead = sunny & (self._daily(values) < _BRIGHT) & (light["ghi"] > _BRIGHT)
            else:
                continue
            if (shown := dead & self.wanted).any():
                problem = f"{name} shows no light in daylight {self._days(shown)}"
                if "PVGIS" in self.weather.format:
                    self.log.note(f"{problem}. The zeros are PVGIS's own, and are kept.")
                else:
                    self.log.warn(f"{problem}, as with a dead sensor. {_remedy(name)}")
            anywhere |= dead
        return anywhere

    def _check_agreement(self, light: dict[str, Array], height: Array | None, known: Mask) -> None:
        """Compare each day's sums with ghi = dhi + dni cos(zenith), or with as much of it as is known."""
        if "ghi" not in light:
            return
        ghi, dhi, dni = light["ghi"], light.get("dhi"), light.get("dni")
        zero = np.zeros(len(ghi))
        least = (zero if dhi is None else dhi) + (zero if dni is None or height is None else dni * height)
        odds = (least - ghi).clip(min=0)
        if dhi is not None and dni is not None:
            odds += (ghi - (dhi + dni if height is None else least)).clip(min=0)
        wrong = self._daily(odds * ~known) > _ODDS * self._daily(np.maximum(ghi, least)) + _ODDS_WH
        self._doubted |= wrong
        if (shown := wrong & (odds > _BRIGHT / 2) & ~known & self.wanted).any():
            self.log.warn(
                f"{', '.join(name for name in light if name != 'poa_global')} are at odds with ghi = dhi + "
                f"dni × cos(zenith) {self._days(shown)}. A sensor may be shaded, dirty or off the sun. The "
                "values are used as they are; --column NAME=none leaves a column out."
            )

    def _daily(self, values: Array) -> Array:
        """For each row, its day's sum in Wh/m²."""
        return np.bincount(self.day, values)[self.day] * self.weather.step_seconds / HOUR

    def _lasting(self, mask: Mask, hours: float) -> Mask:
        run = np.cumsum(np.diff(mask, prepend=False))
        return mask & (np.bincount(run)[run] * self.weather.step_seconds >= hours * HOUR)

    def _days(self, mask: Mask) -> str:
        days = [date_text(day * DAY)[:10] for day in np.unique(self.starts[mask] // int(DAY))]
        more = f" and {counted(len(days) - 3, 'other day')}" if len(days) > 3 else ""
        return f"on {', '.join(days[:3])}{more}"


def _remedy(name: str) -> str:
    other = "give --temp-air" if name == "temp_air" else f"leave the column out with --column {name}=none"
    return f"If the sensor failed, empty those cells and use --fill-gaps, or {other}."
