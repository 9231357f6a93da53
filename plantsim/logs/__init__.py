"""What a running plant or a test rig wrote down.

collector   The conditions and the output of collectors, for `replay` and `calibrate`
still       Likewise of a still
rows        What those logs share
meters      Meter readings as daily amounts, for `daily`
"""
