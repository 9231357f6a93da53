"""The salt water that every desalter takes."""

from plantsim.base.schema import Section, setting


class Feed(Section):
    salt_g_kg: float = setting(5.0, "g/kg", "Salt in the feed; seawater's 35 g/L is 34.2", ge=0, le=260)
    temp_c: float = setting(19.85, "°C", "Temperature of the feed", "published", ge=1, le=45)
    lift_m: float = setting(0.4, "m", "Height that it is lifted from the well or the sea", ge=0, le=150)
