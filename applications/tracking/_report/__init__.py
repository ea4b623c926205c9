"""Boxes drawn on frames, plots and the page. Matplotlib is imported only for the last two."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._drawing import annotate
    from ._failures import Failure, FailureLog
    from ._page import write_report
    from ._plots import plot_history, score_plots, strip

__getattr__, __dir__ = lazy_exports(__name__)
