"""The default appearance: gradient templates and colour histograms, both learnt as the video goes."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from wildtune._support import Array

from .._imaging import Bins, Image, Pose, Single, Spectrum, cut, size_of
from .._search import Search
from ._box_score import BoxScore
from ._colours import Colours, light_of, quantise
from ._features import describe
from ._gradients import CELL
from ._model import Detection, MeanMatch, Thresholds
from ._template import CELLS, Template

_WINDOW = 3.8  # its side, in sides of a square as large as the target
_SPAN_LIMITS = (2.2, 8)  # of the window, in the target's own width and height
_SIDE = CELL * CELLS  # of its patch, in pixels
_RANGES = np.array([0.85, 0.85, 0.15, 0.08, 0.25])  # of a candidate's five numbers, each way
_SLOPES = np.array([0.06, 0.06, 0.4, 0.3, 0.4])  # the lower, the more tries are near no change
_TRUST = np.array([0.75, 0.3, 0.8])  # the share of each change of size, proportions and tilt that is made
_CAUTION = np.array(
    [4, 4, 3]
)  # powers of the confidence that lower it: an occluder squeezes and tips the box
_ENOUGH_IN_VIEW = 0.85  # of the box; with less, too few quarters are left to tell its shape
_SQUARISH = 1.3  # a box more oblong than this is slower to tilt, since an error there swells it most
_RESTORING = np.array(
    [0, 0.008, 0.015]
)  # the share of each that is undone in a frame, so that errors do not add up
_NEUTRAL = 0.32  # the likelihood that speaks for neither side, from the surround's at 0 to the target's at 1
_NEUTRAL_RATE, _LIGHT_RATE = 0.05, 0.02
_UNCHANGED, _CHANGED = 0.9, 0.7  # the template's peak, as a share of that in the first frame
_COLOUR_WEIGHT = 0.3  # in a wide search, beside the template's 1
_CONTRAST_WEIGHT = 0.8  # in the match that confidence is measured by, beside the template's 1
_CROSS = np.array([[0, 0], [2, 0], [-2, 0], [0, 2], [0, -2]])  # a box's centre and its four neighbours'
_OFF_CENTRE = 0.3  # of the way to the window's edge, past which the search is repeated around the find
_HOPELESS = 0.3  # the confidence below which a find is not looked at again
_PROMISING = 0.4  # the confidence from which a find elsewhere is judged again in the shape found for it
_MOST_RESHAPES = 2
_FRESH_MATCH = 0.6  # what a new frame is expected to score, as a share of what the first one does
_LEAST_MATCH = 0.05
_BROADENING = np.ones((7, 7), np.uint8)  # cells over which a peak is spread, so that a wide search meets it


@dataclass(frozen=True)
class _Detection(Detection):
    candidate: Array
    neutral: float
    sample: Spectrum
    bins: Bins


class Fused:
    """Both cues become maps over a window around the target, so that a candidate costs a few look-ups."""

    thresholds = Thresholds(lost=0.42, learn=0.46, doubt=0.58, leap=0.72)
    momentum = 0.7

    def __init__(self, frame: Image, pose: Pose, search: Search) -> None:
        self._search, self._first_size, self._light = search, pose.size, light_of(frame)
        self._span = np.clip(_WINDOW * np.sqrt(pose.size.prod()) / pose.size, *_SPAN_LIMITS)
        self.wide_reach = 2 * self._span - 1.5
        features, bins = self._observe(frame, pose.scaled(self._span), _SIDE)
        self._template = Template(features, CELLS / self._span)
        self._colours = Colours(bins, _SIDE / 2 / self._span)
        self._neutral, self._mean_match = 0.0, MeanMatch(1.0)
        first = self._detect(frame, pose, np.zeros(len(_RANGES)))
        self._neutral = first.neutral
        self._mean_match = MeanMatch(max(_FRESH_MATCH * first.match, _LEAST_MATCH))

    def detect(self, frame: Image, pose: Pose) -> _Detection:
        detection = self._detect(frame, pose)
        is_off_centre = abs(detection.candidate[:2]).max() > _OFF_CENTRE
        return (
            self._detect(frame, detection.pose)
            if is_off_centre and detection.confidence > _HOPELESS
            else detection
        )

    def redetect(self, frame: Image, pose: Pose) -> _Detection | None:
        region = pose.scaled(2 * self._span)
        features, bins = self._observe(frame, region, 2 * _SIDE)
        colour = self._colours.box_means(self._likelihood(bins, frame, region))[::2, ::2]
        scores = self._template.respond_widely(features) + np.float32(_COLOUR_WEIGHT) * colour
        broad = np.asarray(cv2.dilate(scores, _BROADENING), np.float32)
        limit = self.wide_reach / (2 * self._span)
        point = limit * self._search.anywhere(lambda points: _nearest(broad, limit * points), 2)
        if (
            _nearest(broad, point[None]).item() - _COLOUR_WEIGHT * colour.mean()
            < _HOPELESS * self._mean_match.value
        ):
            return None
        detection = self._detect(frame, pose.at(region.locate(point)))
        is_doubtful = detection.confidence < self.thresholds.leap
        for attempt in range(_MOST_RESHAPES):
            is_wrong_size = abs(detection.candidate[2]) > _RANGES[2] / 2
            if detection.confidence > _PROMISING and (is_wrong_size or (is_doubtful and not attempt)):
                reshaped = self._detect(frame, _reshaped(detection.pose, detection.candidate[2:]))
                detection = max(detection, reshaped, key=lambda each: each.confidence)
        return detection

    def learn(self, frame: Image, detection: _Detection) -> Pose:
        self._mean_match.observe(detection.match)
        self._neutral += _NEUTRAL_RATE * (detection.neutral - self._neutral)
        self._light += _LIGHT_RATE * (light_of(frame) - self._light)
        self._colours.learn(detection.bins, detection.candidate[:2])
        self._template.learn(detection.sample, detection.candidate[:2])
        change, powers = detection.candidate[2:], _CAUTION.copy()
        if change[0] > 0:
            powers[0] = 1  # but it seldom swells it
        trust = _TRUST * min(detection.confidence, 1) ** powers
        pose = detection.pose
        trust *= min(pose.share_within(size_of(frame)) / _ENOUGH_IN_VIEW, 1) ** 4
        trust[2] *= min(_SQUARISH * pose.size.min() / pose.size.max(), 1)
        wider, taller = np.log(pose.size / self._first_size).tolist()
        so_far = (wider + taller) / 2, (wider - taller) / 2, math.sin(pose.angle)
        return _reshaped(pose, trust * change - _RESTORING * so_far)

    def _detect(self, frame: Image, pose: Pose, candidate: Array | None = None) -> _Detection:
        """Judge the `candidate`, or else the best that the optimizer finds."""
        window = pose.scaled(self._span)
        features, bins = self._observe(frame, window, _SIDE)
        sample, likelihood = self._template.transform(features), self._likelihood(bins, frame, window)
        evidence, ratio = likelihood - np.float32(self._neutral), window.size[0] / window.size[1]
        responses = self._template.respond(sample)
        change = (_UNCHANGED - float(responses[0].max()) / self._template.own_peak) / (_UNCHANGED - _CHANGED)
        score = BoxScore(responses, evidence, 1 / self._span, ratio, min(max(change, 0.0), 1.0))
        if candidate is None:
            candidate = _RANGES * self._search.near(lambda points: score(_RANGES * points), _SLOPES)
        own, *others = _nearest(
            self._colours.box_means(likelihood), candidate[:2] + _CROSS / self._span
        ).tolist()
        beside = sum(others) / len(others)
        match = score.whole_response(candidate) + _CONTRAST_WEIGHT * max(own - beside, 0)
        found, neutral = pose.at(window.locate(candidate[:2])), beside + _NEUTRAL * (own - beside)
        return _Detection(found, match / self._mean_match.value, match, candidate, neutral, sample, bins)

    def _observe(self, frame: Image, window: Pose, side: int) -> tuple[Single, Bins]:
        """A window's features and colours. Beyond the frame its edge is smeared, which must match nothing."""
        patch = cut(frame, window, side, side)
        features = describe(patch)
        if (outside := window.cells_outside(size_of(frame), side // CELL)) is not None:
            features *= ~outside
        return features, quantise(patch, self._light / light_of(frame))

    def _likelihood(self, bins: Bins, frame: Image, window: Pose) -> Single:
        likelihood = self._colours.likelihood(bins)
        if (outside := window.cells_outside(size_of(frame), len(bins))) is not None:
            likelihood[outside] = self._neutral
        return likelihood


def _reshaped(pose: Pose, change: Array) -> Pose:
    size, aspect, tilt = change.tolist()
    return Pose(pose.centre, pose.size * np.exp([size + aspect, size - aspect]), pose.angle + tilt)


def _nearest(scores: Single, points: Array) -> Array:
    """A square map's values at ``(x, y)`` rows, with -1 and 1 at its outer edges."""
    x, y = np.minimum(np.maximum((points + 1) * (len(scores) / 2), 0), len(scores) - 1).astype(int).T
    return scores[y, x].astype(float)
