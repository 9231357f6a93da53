"""The process of the `plantsim` command, and of `python -m plantsim`."""

import atexit
import gc
import os


def main() -> None:
    # Collecting garbage would take a fifth of a short run, which makes 200,000 to 350,000 objects.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    # We use none, and pydantic would read the metadata of every installed package to find them.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    from plantsim import cli

    cli.main()


if __name__ == "__main__":
    main()
