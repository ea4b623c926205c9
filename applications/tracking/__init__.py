"""Follow an object through video with any of the optimizers, and score trackers as the benchmarks do."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._demo import demo
    from ._evaluation import Score, mean_score, score, score_results
    from ._following import Track
    from ._jobs import Job, Outcome, plan_jobs, run_jobs
    from ._records import INTERRUPTED
    from ._report import score_plots, write_report
    from ._track import track, track_many
    from ._tracker import Tracker
    from ._window import drag_box

__all__ = ["Score", "Track", "Tracker", "score", "track", "track_many"]

__getattr__, __dir__ = lazy_exports(__name__)
