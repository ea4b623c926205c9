"""The ``wildtune`` command. Each command's file parses, calls the library and prints.

Numerical libraries are imported inside the commands, so that ``--help`` needs none of them.
"""

from ._app import main

__all__ = ["main"]
