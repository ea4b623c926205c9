"""wildtune track score"""

from pathlib import Path
from typing import Annotated, Any

import typer

from wildtune import InputError
from wildtune._support import check_picture

from .. import _options
from .._console import note, print_json, print_table
from ._summary import HEADINGS, End, Plot, Start, figures, save_plot, shown_measures, summary


def score(
    results: Annotated[
        list[Path],
        typer.Argument(
            metavar="RESULTS...",
            help="For each tracker, a file of boxes or a folder of TARGET.txt; or a folder of such folders, "
            "or of TARGET_TRACKER.mat.",
        ),
    ],
    source: Annotated[
        Path,
        typer.Argument(metavar="SOURCE", help="A benchmark's root or sequence, or a ground truth file."),
    ],
    start: Start = None,
    end: End = None,
    plot: Plot = None,
    as_json: _options.Json = False,
) -> None:
    """Score any trackers' result files as the got10k toolkit does. Boxes count from 1.

    Example: wildtune track score wildtune-tracks results/CSRT otb --plot scores.png
    """
    from wildtune.applications.tracking import score_results
    from wildtune.datasets import read_targets

    if not (targets := read_targets(source)):
        raise InputError("there is no groundtruth_rect.txt here, nor in the folders within", source)
    if plot:
        check_picture(plot, *results, source)
    scores = score_results(results, targets, start, end)
    attributes = {target.name: target.attributes for target in targets}
    trackers = {
        name: summary(own, attributes) | {"targets": {target: figures(each) for target, each in own.items()}}
        for name, own in scores.items()
    }
    if as_json:
        print_json(next(iter(trackers.values())) | {"trackers": trackers})
    else:
        _print_tables(trackers)
    if plot:
        save_plot(scores, plot)
        note(f"Wrote {plot}")


def _print_tables(trackers: dict[str, dict[str, Any]]) -> None:
    first = next(iter(trackers.values()))
    keys = shown_measures(first)
    for kind in ("target", "attribute"):
        if len(first["targets"]) > 1 and (names := first[f"{kind}s"]):
            rows = (
                [name, *(f"{each[f'{kind}s'][name][keys[0]]:.3f}" for each in trackers.values())]
                for name in names
            )
            print_table([kind, *trackers], rows, f"{HEADINGS[keys[0]]} by {kind}")
    ranked = sorted(trackers.items(), key=lambda item: -item[1][keys[0]])
    print_table(
        ["tracker", "targets", *map(HEADINGS.__getitem__, keys)],
        ([name, len(each["targets"]), *(f"{each[key]:.3f}" for key in keys)] for name, each in ranked),
    )
