"""The decorator for inner loops."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

from ._progress import tell

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(*, fastmath: bool = False, inline: bool = False) -> Callable[[Function], Function]:
    """Compile with Numba, keeping the machine code on disk so that only the first run pays for it.

    Division by zero gives infinity or NaN, as in NumPy. `fastmath` assumes that neither occurs.
    """
    options: dict[str, Any] = {"fastmath": fastmath, "error_model": "numpy", "no_cfunc_wrapper": True}
    options["inline"] = "always" if inline else "never"

    def decorate(function: Function) -> Function:
        dispatcher: Any = numba.njit(**options)(function)
        _share_constants(dispatcher)
        with suppress(RuntimeError):  # neither the install folder nor the user's cache folder is writable
            dispatcher._cache = _OptionalCache(function)
        return cast(Function, dispatcher)

    return decorate


def _share_constants(dispatcher: Any) -> None:
    """Numba would compile a function once more for each integer or boolean constant that it is called with."""
    template = dispatcher.get_call_template
    constants = numba.types.IntegerLiteral | numba.types.BooleanLiteral

    def general(arguments: Any, keywords: Any) -> Any:
        kinds = [each.literal_type if isinstance(each, constants) else each for each in arguments]
        return template(tuple(kinds), keywords)

    dispatcher.get_call_template = general


class _OptionalCache(FunctionCache):
    """What ``cache=True`` gives, but a damaged file or a full disk costs a compilation and not the run."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            code = super().load_overload(sig, target_context)
        except Exception:  # unpickling damaged bytes can raise anything
            with suppress(OSError):
                self.flush()
            code = None
        if code is None:
            tell("Compiling the inner loops for this machine. Later runs start at once.")
        return code

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)
