"""One HTML page about a run."""

from collections.abc import Mapping, Sequence

from wildtune._support import FilePath, Page

from .._evaluation import mean_score
from .._records import TrackRecord
from ._failures import MOST_FAILURES, OFF_TARGET, Failure
from ._plots import failure_pictures, plot_history, score_plots


def write_report(
    path: FilePath, tracks: Sequence[TrackRecord], failures: Mapping[str, Sequence[Failure]]
) -> None:
    """The scores, their plots, and each track's history with the frames where it went wrong."""
    page = Page(f"Tracking {tracks[0].name if len(tracks) == 1 else f'{len(tracks)} targets'}")
    scores = [track.score for track in tracks if track.score]
    wrong = sum(bool(failures[track.name] or track.stopped) for track in tracks)
    verdict = f"Tracks that went wrong or stopped in some frame: {wrong} of {len(tracks)}."
    if scores:
        mean = mean_score(scores)
        verdict = f"Success AUC is {mean.auc:.3f} and precision {mean.precision:.3f}. {verdict}"
    page.verdict(verdict, good=not wrong)
    page.table(
        ["Target", "Frames", "Reported lost", "AUC", "Precision", "Average overlap"], map(_row, tracks)
    )
    page.paragraph(
        f"A frame is wrong if its box overlaps the truth by less than {OFF_TARGET}. Without ground truth, "
        f"only the frames reported as lost are known. The seed was {tracks[0].seed}."
    )
    if scores:
        page.figure(score_plots({"wildtune": mean}), f"Success and precision, by {mean.benchmark}'s rules.")
    for track in tracks:
        page.heading(track.name)
        if track.stopped:
            page.verdict(f"It stopped after {len(track.boxes):,} frames: {track.stopped}", good=False)
        drawn = "Confidence" if track.overlap is None else "Overlap with the truth, and confidence,"
        page.figure(plot_history(track).figure, f"{drawn} in each frame.")
        if own := failures[track.name]:
            caption = (
                f"Where it went wrong: the first frame of each stretch, for the longest {MOST_FAILURES}."
            )
            page.figure(failure_pictures(own), caption)
    page.save(path)


def _row(track: TrackRecord) -> list[str]:
    score = track.score
    figures = [f"{each:.3f}" for each in (score.auc, score.precision, score.ao)] if score else ["-"] * 3
    return [track.name, f"{len(track.boxes):,}", f"{(~track.found).sum():,}", *figures]
