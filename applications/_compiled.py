"""The decorator for inner loops."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(*, fastmath: bool = False, inline: bool = False) -> Callable[[Function], Function]:
    """Compile with Numba, keeping the machine code on disk so that only the first run pays for it.

    Division by zero gives infinity or NaN, as in NumPy. `fastmath` assumes that neither occurs.
    """

    options: dict[str, Any] = {"fastmath": fastmath, "error_model": "numpy"}
    options["inline"] = "always" if inline else "never"

    def decorate(function: Function) -> Function:
        try:
            return cast(Function, numba.njit(cache=True, **options)(function))
        except RuntimeError:  # neither the install folder nor the user's cache folder is writable
            return cast(Function, numba.njit(**options)(function))

    return decorate
