"""Follow an object through video with any of the optimizers, and score trackers as OTB does."""

from typing import TYPE_CHECKING

from wildtune._lazy import lazy_exports

if TYPE_CHECKING:
    from wildtune.applications.tracking._metrics import Score, score
    from wildtune.applications.tracking._track import Track, track
    from wildtune.applications.tracking._tracker import Tracker

__all__ = ["Score", "Track", "Tracker", "score", "track"]

__getattr__, __dir__ = lazy_exports(
    __name__, {"_metrics": ["Score", "score"], "_track": ["Track", "track"], "_tracker": ["Tracker"]}
)
