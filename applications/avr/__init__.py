"""Tune and check the gains of a generator's automatic voltage regulator."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._api import check, tune
    from ._design import Design
    from ._fit import Fit, fit
    from ._report import check_destination
    from ._tuning import Metrics, NothingStable

__all__ = ["Design", "Fit", "Metrics", "check", "fit", "tune"]

__getattr__, __dir__ = lazy_exports(__name__)
