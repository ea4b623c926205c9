"""What `track run` and `track score` share: means over targets and attributes, and the plot."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from wildtune.applications.tracking import Score

Plot = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Draw the success and precision plots, as .png, .svg or .pdf."),
]


Start = Annotated[int | None, typer.Option(min=1, metavar="FRAME", help="The first frame, counted from 1.")]
End = Annotated[int | None, typer.Option(min=1, metavar="FRAME", help="The last frame, which is included.")]

HEADINGS = {
    "auc": "AUC", "precision": "precision", "normalised_precision": "normalised precision", "ao": "AO",
    "sr50": "SR 0.5", "sr75": "SR 0.75",
}  # fmt: skip
_OWN_MEASURES = {
    "GOT-10k": ("ao", "sr50", "sr75"),
    "LaSOT": ("auc", "precision", "normalised_precision"),
    "VOT": ("auc", "precision", "ao"),
}


def figures(score: "Score | None") -> dict[str, Any]:
    measures = {key: getattr(score, key) if score else math.nan for key in HEADINGS}
    return measures | {"benchmark": score.benchmark if score else None}


def shown_measures(result: Mapping[str, Any]) -> Sequence[str]:
    """The keys of the measures that a result's benchmark reports, with the one that it ranks by first."""
    return _OWN_MEASURES.get(result["benchmark"], ("auc", "precision"))


def summary(scores: Mapping[str, "Score"], attributes: Mapping[str, Sequence[str]]) -> dict[str, Any]:
    """The mean over the targets in `scores`, and over those that have each attribute."""
    from wildtune.applications.tracking import mean_score

    by_attribute = {}
    for code in sorted({code for name in scores for code in attributes.get(name, ())}):
        chosen = [score for name, score in scores.items() if code in attributes.get(name, ())]
        by_attribute[code] = figures(mean_score(chosen)) | {"targets": len(chosen)}
    return figures(mean_score(scores.values()) if scores else None) | {"attributes": by_attribute}


def save_plot(trackers: Mapping[str, Mapping[str, "Score"]], path: Path) -> None:
    """Plot each tracker's mean over its targets."""
    from wildtune._support import save_figure
    from wildtune.applications.tracking import mean_score, score_plots

    save_figure(score_plots({name: mean_score(scores.values()) for name, scores in trackers.items()}), path)
