"""The drawing behind `plantsim.figures` and the reports. matplotlib is imported only to draw."""
