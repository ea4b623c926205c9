"""Boxes drawn on frames, and plots. Matplotlib is imported only for the plots."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._drawing import annotate
    from ._plots import score_plots, strip

__getattr__, __dir__ = lazy_exports(__name__)
