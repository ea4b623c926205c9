"""Tune and check the gains of a generator's automatic voltage regulator."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._api import check, tune
    from ._demo import demo
    from ._design import Design
    from ._fit import Fit, fit
    from ._fleet import screen, tune_all
    from ._model import is_case
    from ._report import check_destination
    from ._screening import Screening
    from ._starting_model import model_file
    from ._trade_off import TradeOff, trade_off
    from ._tuning import Metrics, NothingStable

__all__ = [
    "Design",
    "Fit",
    "Metrics",
    "Screening",
    "TradeOff",
    "check",
    "fit",
    "screen",
    "trade_off",
    "tune",
    "tune_all",
]

__getattr__, __dir__ = lazy_exports(__name__)
