"""A correction's parts, to and from its JSON file. The fields of the records are the file's keys."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wildtune._support import FilePath, InputError
from wildtune.datasets import EYES, SECONDS, UNITS, Clock, Section, read_correction, write_correction

from ._correction import (
    CHECK,
    MODELS,
    BlendedMap,
    EyeFit,
    Frame,
    Map,
    NearestMap,
    Share,
    SmoothMap,
    Stage,
    Timeline,
    Timelines,
)
from ._geometry import ORIGINS, Ruler, Screen


@dataclass(frozen=True)
class Fitted:
    """All that a correction holds. `by` is the column of people's names, and `clock` that of times."""

    timelines: Timelines
    ruler: Ruler
    method: str
    seed: int
    by: str | None = None
    clock: Clock | None = None

    @property
    def follows_time(self) -> bool:
        return any(timeline.follows_time for own in self.timelines.values() for timeline in own.values())


def save(path: FilePath, fitted: Fitted) -> None:
    """One person's steady correction is saved as version 1, which earlier releases read too."""
    content: dict[str, Any] = {
        "units": fitted.ruler.units,
        "screen": fitted.ruler.screen,
        "method": fitted.method,
        "seed": fitted.seed,
    }
    people = {
        name: {eye: each if each.follows_time else each.stages[0].fit for eye, each in own.items()}
        for name, own in fitted.timelines.items()
    }
    if fitted.follows_time:
        content["clock"] = fitted.clock
    if fitted.by is None:
        content["eyes"] = people[None]
    else:
        content |= {
            "by": fitted.by,
            "people": [{"name": name, "eyes": eyes} for name, eyes in people.items()],
        }
    write_correction(path, content, 2 if fitted.follows_time or fitted.by else 1)


def load(path: FilePath) -> Fitted:
    document, by, clock = read_correction(path), None, None
    timelines: Timelines
    if "people" in document:
        by = document.text("by")
        timelines = {person.text("name"): _eyes(person) for person in document.sections("people")}
    else:
        timelines = {None: _eyes(document)}
    if "clock" in document:
        saved = document.section("clock")
        clock = Clock(saved.text("column"), saved.word("units", tuple(SECONDS)))
    first = next(timeline for own in timelines.values() for timeline in own.values())
    ruler = Ruler.settle(document.word("units", UNITS), _screen(document), first.stages[0].fit.targets)
    return Fitted(timelines, ruler, document.text("method"), document.count("seed"), by, clock)


def _screen(document: Section) -> Screen:
    saved = document.section("screen")
    shapes = {"pixels": (2,), "mm": (2,), "distance_mm": ()}
    sizes = {key: saved.array(key, *shape).tolist() for key, shape in shapes.items() if key in saved}
    try:
        return Screen(**sizes, origin=saved.word("origin", ORIGINS) if "origin" in saved else None)
    except InputError:
        raise document.refuse("screen", "a screen's geometry") from None


def _eyes(person: Section) -> dict[str, Timeline]:
    saved = person.section("eyes")
    if not (eyes := {eye: _timeline(saved.section(eye)) for eye in EYES if eye in saved}):
        raise person.refuse("eyes", f"an object with one of {', '.join(EYES)}")
    return eyes


def _timeline(saved: Section) -> Timeline:
    if "stages" not in saved:
        return Timeline([Stage(_fit(saved))])
    stages = [
        Stage(
            _fit(each.section("fit")),
            float(each.array("start")),
            float(each.array("end")),
            each.flag("slipped"),
        )
        for each in saved.sections("stages")
    ]
    recalibrations = saved.array("recalibrations", -1)
    for key, times in {
        "stages": np.array([(each.start, each.end) for each in stages]),
        "recalibrations": recalibrations,
    }.items():
        if (np.diff(np.ravel(times)) < 0).any():
            raise saved.refuse(key, "in the order of time")
    return Timeline(stages, recalibrations)


def _fit(saved: Section) -> EyeFit:
    model, targets = saved.word("model", ("none", CHECK, *MODELS)), saved.array("targets", -1, 2)
    found = None if model == "none" else _map(saved.section("map"))
    raw, held_out = saved.array("raw", len(targets), 2), saved.array("held_out", len(targets), 2, gaps=True)
    return EyeFit(model, found, targets, raw, held_out)


def _map(saved: Section) -> Map:
    if "shares" in saved:
        shares = [
            Share(float(each.array("weight")), _map(each.section("map")) if "map" in each else None)
            for each in saved.sections("shares")
        ]
        return BlendedMap(shares, saved.array("shift", 2))
    if "matrices" in saved:
        targets = saved.array("targets", -1, 2)
        return NearestMap(targets, saved.array("matrices", len(targets), 2, 2))
    place = saved.section("frame")
    frame = Frame(
        place.array("origin", 2), place.size("scale"), place.array("anchors", -1, 2), place.size("width")
    )
    matrix = saved.array("matrix", 3, 3)
    if matrix[2].tolist() != [0, 0, 1]:
        raise saved.refuse("matrix", "affine")
    return SmoothMap(
        frame, matrix, saved.array("curvature", 2, 6), saved.array("own", len(frame.anchors), 2, 3)
    )
