"""Parts of a plant: each a parameter model with its equations beside it."""
