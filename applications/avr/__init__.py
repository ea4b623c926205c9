"""Tune and check the gains of a generator's automatic voltage regulator."""

from typing import TYPE_CHECKING

from wildtune._lazy import lazy_exports

if TYPE_CHECKING:
    from wildtune.applications.avr._api import check, tune
    from wildtune.applications.avr._design import Design, Metrics

__all__ = ["Design", "Metrics", "check", "tune"]

__getattr__, __dir__ = lazy_exports(__name__, {"_api": ["check", "tune"], "_design": ["Design", "Metrics"]})
