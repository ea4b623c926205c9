"""Follow an object through video with any of the optimizers, and score trackers as OTB does."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._metrics import Score, score
    from ._track import Track, track
    from ._tracker import Tracker

__all__ = ["Score", "Track", "Tracker", "score", "track"]

__getattr__, __dir__ = lazy_exports(__name__)
