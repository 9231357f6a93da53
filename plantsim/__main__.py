"""`python -m plantsim` is the `plantsim` command."""

from plantsim.cli import main

main()
