"""A running record of a plant, to which `plantsim daily` adds each new whole day.

record      What the folder keeps, and its lock
feed        The days of a growing weather file, or of a folder of files
extending   Finds the new days, and `adding` runs each
metering    Reads the meters
correcting  Works days out again when their weather changes
checking    Sets measured beside expected, and flags days and drifts
events      Finds stops, steps and drifts in one meter
diagnosis   Gives each event its dates, its worth and what to check
"""
