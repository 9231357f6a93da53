"""Kinds of plant, their designs, and the results of running them."""
