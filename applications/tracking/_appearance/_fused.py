"""The default appearance: a gradient template and colour histograms, both learnt as the video goes."""

from dataclasses import dataclass

import cv2
import numpy as np

from wildtune._support import Array

from .._imaging import Bins, Image, Pose, Single, Spectrum, cut
from .._search import Search
from ._colours import Colours, quantise
from ._features import describe
from ._gradients import CELL
from ._interpolation import look_up
from ._model import Detection, MeanMatch, Thresholds
from ._shape import Shape
from ._template import CELLS, Template

_WINDOW = 3.8  # its side, in sides of a square as large as the target
_SPAN_LIMITS = (2.2, 8)  # of the window, in the target's own width and height
_SIDE = CELL * CELLS  # of its patch, in pixels
_COLOUR_WEIGHT = 0.3  # in a candidate's score, beside the template's 1
_CONTRAST_WEIGHT = 0.8  # in the match that confidence is measured by, beside the template's 1
_CROSS = np.array([[0, 0], [2, 0], [-2, 0], [0, 2], [0, -2]])  # a box's centre and its four neighbours'
_OFF_CENTRE = 0.2  # of the way to the window's edge, past which the search is repeated around the find
_FRESH_MATCH = 0.6  # what a new frame is expected to score, as a share of what the first one does
_LEAST_MATCH = 0.05
_STEADY = 0.2  # of the largest change of shape; after a smaller one, the next frame keeps the shape
_BROADENING = np.ones((7, 7), np.uint8)  # cells over which a peak is spread, so that a wide search meets it


@dataclass(frozen=True)
class _Detection(Detection):
    offset: Array  # in the window's own coordinates
    sample: Spectrum
    bins: Bins


class Fused:
    """Both cues become maps over a window around the target, so that a candidate costs one look-up."""

    thresholds = Thresholds(lost=0.42, learn=0.46, doubt=0.55, leap=0.68)

    def __init__(self, frame: Image, pose: Pose, search: Search) -> None:
        self._search = search
        self._span = np.clip(_WINDOW * np.sqrt(pose.size.prod()) / pose.size, *_SPAN_LIMITS)
        self.wide_reach = 2 * self._span - 1.5
        patch = cut(frame, pose.scaled(self._span), _SIDE, _SIDE)
        features, bins = describe(patch), quantise(patch)
        self._template = Template(features, CELLS / self._span)
        self._colours = Colours(bins, _SIDE / 2 / self._span)
        self._shape = Shape(frame, pose)
        own_match = float(self._template.respond(self._template.transform(features)).max())
        own_match += self._contrast(self._colours.respond(bins), np.zeros(2))
        self._mean_match = MeanMatch(max(_FRESH_MATCH * own_match, _LEAST_MATCH))
        self._resting = False

    def detect(self, frame: Image, pose: Pose) -> _Detection:
        detection = self._detect_once(frame, pose)
        return (
            self._detect_once(frame, detection.pose)
            if abs(detection.offset).max() > _OFF_CENTRE
            else detection
        )

    def redetect(self, frame: Image, pose: Pose) -> _Detection:
        region = pose.scaled(2 * self._span)
        patch = cut(frame, region, 2 * _SIDE, 2 * _SIDE)
        colour = self._colours.respond(quantise(patch))[::2, ::2]
        scores = self._template.respond_widely(describe(patch)) + np.float32(_COLOUR_WEIGHT) * colour
        broad = np.asarray(cv2.dilate(scores, _BROADENING), np.float32)
        limit = self.wide_reach / (2 * self._span)
        point = limit * self._search.anywhere(lambda points: look_up(broad, limit * points), 2)
        return self._detect_once(frame, pose.at(region.locate(point)))

    def learn(self, frame: Image, detection: _Detection) -> Pose:
        self._mean_match.observe(detection.match)
        self._colours.learn(detection.bins, detection.offset)
        self._template.learn(detection.sample, detection.offset)
        if self._resting:
            self._resting = False
            return detection.pose
        sample = self._shape.sample(frame, detection.pose)
        change = self._search.near(self._shape.respond(sample), 2)
        self._resting = abs(change).max() < _STEADY
        return self._shape.adopt(sample, detection.pose, change)

    def _detect_once(self, frame: Image, pose: Pose) -> _Detection:
        window = pose.scaled(self._span)
        patch = cut(frame, window, _SIDE, _SIDE)
        sample, bins = self._template.transform(describe(patch)), quantise(patch)
        matches, colours = self._template.respond(sample), self._colours.respond(bins)
        scores = matches + np.float32(_COLOUR_WEIGHT) * colours
        offset = self._search.near(lambda points: look_up(scores, points), 2)
        match = look_up(matches, offset[None]).item() + self._contrast(colours, offset)
        return _Detection(
            pose.at(window.locate(offset)), match / self._mean_match.value, match, offset, sample, bins
        )

    def _contrast(self, colours: Single, offset: Array) -> float:
        """What a box adds to its match by having more of the target's colours than the boxes beside it."""
        own, *beside = look_up(colours, offset + _CROSS / self._span).tolist()
        return _CONTRAST_WEIGHT * max(own - sum(beside) / len(beside), 0)
