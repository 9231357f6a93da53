"""Which of a design's prices are still those that came with plantsim."""

import functools

from plantsim.base.schema import AUTO
from plantsim.designs.built_in import built_in_designs
from plantsim.designs.loading import design_keys, draft_of
from plantsim.plants.design import Design

# Each is read only when needed, since reading one imports the parts of its kind.
_built_in = functools.cache(draft_of)


def is_shipped(design: Design, key: str) -> bool:
    """Whether it came with the built-in design of this name or, for a copy, with any of its kind."""
    if key in design.chosen:
        return False
    value = getattr(design.costs, key.removeprefix("costs."))
    if value == design_keys(design.kind)[key].field.default:
        return True
    is_built_in = design.name in built_in_designs() and _built_in(design.name).kind == design.kind
    bases = map(_built_in, [design.name] if is_built_in else built_in_designs())
    return any(
        base.kind == design.kind and base.values.get(key) == (AUTO if value is None else value)
        for base in bases
    )
