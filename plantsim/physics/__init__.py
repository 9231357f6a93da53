"""Pure functions in SI units and kelvin."""
