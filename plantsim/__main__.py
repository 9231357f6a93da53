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


# CPython keeps its frames in blocks of 16 kB, and asks the system for one whenever a call crosses into the
# next: thousands of times among the imports. It gives this large frame a block with room for all the others.
main.__code__ = main.__code__.replace(co_stacksize=2**15)

if __name__ == "__main__":
    main()
