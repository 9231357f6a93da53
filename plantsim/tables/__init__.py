"""The one path from a user's file to a series. Weather, logs, loads and meters add only their own facts.

    bytes ─> cells ─> header and columns ─> stamps and clock ─> readings ─> amounts on an even step

archive, cells, layouts, green_button   bytes to rows of cells
header, table, named, fields            the header, and the columns that are known by name
channels, meaning                       which column holds a load's or a meter's readings
numbers, units, measures, values        the values and their unit
times, stamps, zones, meter_clock       the time of each row, in standard time
meter, bare, readings                   a load's or a meter's readings, with or without dates
totals, intervals, amounts              from readings to the amount of each hour or day
notes                                   what the user is told
"""
