"""The one path from a user's file to a series. Weather, logs, loads and meters add only their own facts.

    bytes ─> cells ─> header and columns ─> stamps and clock ─> readings ─> amounts on an even step

archive, cells, layouts, green_button   bytes to rows of cells
header, table, named, fields, meaning   the header, and which column holds what
numbers, units                          the values
times, stamps, zones                    the time of each row, in standard time
meter, bare                             a load's or a meter's readings, with or without dates
totals, intervals, amounts              from readings to the amount of each hour or day
"""
