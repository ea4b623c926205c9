"""The kinds of variable that may stand in `bounds`, in place of a ``(low, high)`` pair."""

from collections.abc import Iterable, Set
from dataclasses import KW_ONLY, dataclass
from typing import Any

from .._support import InputError


@dataclass(frozen=True)
class Real:
    """A continuous variable.

    Parameters
    ----------
    low, high
        Its bounds.
    log
        Search its logarithm, so that each decade gets an equal share. The bounds must be positive.

    Examples
    --------
    >>> from wildtune import minimize
    >>> result = minimize(lambda x: x[0] + 1e-8 / x[0], [Real(1e-9, 1, log=True)], seed=0)
    >>> f"{result.x[0]:.1e}"
    '1.0e-04'
    """

    low: float
    high: float
    _: KW_ONLY
    log: bool = False


@dataclass(frozen=True)
class Integer:
    """A variable that takes whole numbers.

    Parameters
    ----------
    low, high
        Its bounds, both included.

    Examples
    --------
    >>> from wildtune import minimize
    >>> minimize(lambda x: abs(x[0] - 6.8), [Integer(1, 9)], seed=0).x.tolist()
    [7.0]
    """

    low: float
    high: float


@dataclass(frozen=True, init=False)
class Choice:
    """A variable that takes one of some values, which may be any objects.

    The objective gets the chosen value itself, so `x` is then an array of objects.

    Parameters
    ----------
    values
        The values, as a list.

    Examples
    --------
    >>> from wildtune import minimize
    >>> minimize(lambda x: len(x[0]), [Choice(["steel", "tin", "copper"])], seed=0).x.tolist()
    ['tin']
    """

    values: tuple[Any, ...]

    def __init__(self, values: Iterable[Any]) -> None:
        # A set's order changes from one process to the next, so a seed would not repeat its run.
        if isinstance(values, str | bytes | Set) or not isinstance(values, Iterable):
            raise InputError(f"a Choice takes a list of values, such as ['a', 'b'], not {values!r:.80}")
        object.__setattr__(self, "values", tuple(values))
        if not self.values:
            raise InputError("a Choice needs at least one value")

    def _index(self, value: Any) -> int:
        """The place of a value. The same object comes first, then the same type, since ``True == 1``."""
        same = [i for i, each in enumerate(self.values) if each is value]
        equal = same or [i for i, each in enumerate(self.values) if _equal(each, value)]
        if not equal:
            raise InputError(f"{value!r:.80} is not among the choices {list(self.values)!r:.200}")
        return min(equal, key=lambda i: type(self.values[i]) is not type(value))

    def _labels(self) -> list[str]:
        """Text for each value that is the same in every process."""
        return [
            getattr(value, "__name__", type(value).__name__) if " at 0x" in repr(value) else repr(value)
            for value in self.values
        ]


def _equal(first: Any, second: Any) -> bool:
    try:
        return bool(first == second)
    except (TypeError, ValueError):  # arrays
        return False
