"""plantsim designs"""

import json
import sys
from typing import Annotated

from typer import Argument, Option

from plantsim.cli.options import Changes
from plantsim.cli.parsing import design_from


def designs(
    name: Annotated[
        str | None, Argument(metavar="[DESIGN]", help="A built-in design or a TOML file.")
    ] = None,
    *,
    changes: Changes,
    as_json: Annotated[bool, Option("--json", help="Print JSON instead of text.")] = False,
) -> None:
    """List the built-in designs, or print one as TOML to edit."""
    from plantsim.base.errors import InputError
    from plantsim.designs.built_in import built_in_designs
    from plantsim.designs.design_file import read_keys, to_toml

    if name is None:
        if changes:
            raise InputError(
                "--set or --with needs a design to change, as in: plantsim designs lcpv-new --set KEY=VALUE",
                key="--set",
            )
        listed = {name: read_keys(path)["description"] for name, path in built_in_designs().items()}
        rows = [{"name": name, "description": text} for name, text in listed.items()]
        print(json.dumps(rows) if as_json else "\n".join(f"{name:15}{text}" for name, text in listed.items()))
        return
    design = design_from(name, changes)
    if hasattr(sys.stdout, "reconfigure") and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")  # TOML is UTF-8, whatever the locale.
    text = to_toml(design).rstrip()
    if design.name in built_in_designs():  # An edited copy then takes the name of its file.
        text = text.replace(f'\nname = "{design.name}"', '\n# name = "the file\'s name, unless given"', 1)
    print(json.dumps(design.model_dump()) if as_json else text)
