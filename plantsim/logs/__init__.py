"""What a running plant or a test rig wrote down.

collector   The conditions and the output of collectors, for `replay` and `calibrate`
meters      Meter readings as daily amounts, for `daily`
"""
