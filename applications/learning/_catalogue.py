"""The suites ``clustering`` and ``network``, on synthetic data."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from wildtune.problem import Problem

_SUITES = {
    "clustering": ["cluster_three", "cluster_unequal", "cluster_six_features"],
    "network": ["network_xor", "network_parity", "network_ridges"],
}


def catalogue() -> dict[str, dict[str, Callable[[], "Problem"]]]:
    return {suite: {name: partial(_build, name) for name in names} for suite, names in _SUITES.items()}


def _build(name: str) -> "Problem":
    from . import _synthetic

    return getattr(_synthetic, name)()
