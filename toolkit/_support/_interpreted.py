"""Inner loops run as plain Python, for work that is done sooner than they would be compiled."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

_MOST_TURNS = 600_000  # of a function's loops; about as long as Numba takes to load its machine code

_interpreter: ContextVar["Interpreter | None"] = ContextVar("interpreter", default=None)


@contextmanager
def interpreting() -> Iterator[None]:
    """Within this block, a `compiled` function that has little to do is not compiled."""
    token = _interpreter.set(_interpreter.get() or Interpreter())
    try:
        yield
    finally:
        _interpreter.reset(token)


def current_interpreter() -> "Interpreter | None":
    return _interpreter.get()


class Interpreter:
    """Counts the turns of each function's loops, so that the choice to compile never depends on a clock."""

    def __init__(self) -> None:
        self._turns: Counter[Any] = Counter()
        self._left = 0
        self._plain: dict[Any, Any] = {}

    def call(self, function: Any, arguments: tuple[Any, ...], otherwise: Callable[[], Any]) -> Any:
        """If that takes too long, or Python raises where NumPy gives NaN, undo it and call `otherwise`."""
        if self._turns[function] >= _MOST_TURNS:
            return otherwise()
        outputs = [each for each in arguments if isinstance(each, np.ndarray) and each.flags.writeable]
        copies = [each.copy() for each in outputs]
        self._left = _MOST_TURNS - self._turns[function]
        try:
            with np.errstate(all="ignore"):
                return self._as_python(function)(*map(_with_attributes, arguments))
        except (ArithmeticError, ValueError, TimeoutError):
            for output, copy in zip(outputs, copies, strict=True):
                output[...] = copy
        finally:
            self._turns[function] = _MOST_TURNS - self._left
        return otherwise()

    def _range(self, *ends: int) -> Iterator[int]:
        for index in range(*ends):
            self._left -= 1
            if self._left < 0:
                raise TimeoutError
            yield index

    def _as_python(self, function: Any) -> Any:
        """A copy that calls other copies, by name or through a module of its package."""
        if function not in self._plain:
            scope, names = function.__globals__, function.__code__.co_names

            def plain(value: Any) -> Any:
                if isinstance(value, ModuleType) and value.__package__ == scope["__package__"]:
                    return SimpleNamespace(**{n: plain(v) for n, v in vars(value).items() if n in names})
                return self._as_python(value.py_func) if hasattr(value, "py_func") else value

            known = scope | {name: plain(scope[name]) for name in names if name in scope}
            self._plain[function] = FunctionType(function.__code__, known | {"range": self._range})
        return self._plain[function]


def _with_attributes(value: Any) -> Any:
    """Compiled code reads the fields of a record as its attributes."""
    if isinstance(value, np.ndarray | np.void) and value.dtype.names:
        return value.view((np.record, value.dtype))
    return value
