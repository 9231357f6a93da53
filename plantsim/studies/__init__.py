"""Runs and studies of any kind of plant."""
