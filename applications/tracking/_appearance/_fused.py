"""The default appearance: gradient templates and colour histograms, both learnt as the video goes."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from wildtune._support import Array

from .._imaging import Bins, Image, Pose, Single, Spectrum, cut, size_of
from .._search import Search
from ._box_score import BoxScore
from ._colours import Colours, quantise
from ._features import describe
from ._gradients import CELL
from ._light import Light
from ._model import Detection, MeanMatch, Thresholds
from ._shape import believed, reshaped
from ._template import CELLS, Template

_WINDOW = 3.25  # its side, in sides of a square as large as the target
_SPAN_LIMITS = (2.2, 8)  # of the window, in the target's own width and height
_SIDE = CELL * CELLS  # of its patch, in pixels
_RANGES = np.array([0.85, 0.85, 0.15, 0.08, 0.25])  # of a candidate's five numbers, each way
_SLOPES = np.array([0.06, 0.06, 0.4, 0.3, 0.4])  # the lower, the more tries are near no change
_SHORTFALL = np.array([0.016, 0, 0])  # the quarters of a target that has changed match best a little inwards
_NEUTRAL = 0.32  # the likelihood that speaks for neither side, from the surround's at 0 to the target's at 1
_COLOUR_MEMORY = 20  # frames, for that likelihood and the usual contrast
_UNCHANGED, _CHANGED = 0.95, 0.75  # the template's peak, as a share of that in the first frame
_COLOUR_WEIGHT = 0.3  # in a wide search, beside the template's 1
_CONTRAST_WEIGHT = 0.5  # in the match that confidence is measured by, beside the template's 1
_OFF_CENTRE = 0.25  # of the way to the window's edge, past which the search is repeated around the find
_STILL = 0.15  # of the way to the window's edge; a weak peak within it counts for more if it stands alone
_PROMINENT = 1.45  # how many times higher than the next it must then be
_HELD = 0.55  # the most confidence that this gives: enough to hold a target, but not to find a lost one
_RELIANCE = 1.3  # the weight of a box's colours, over how well they usually set it off from its neighbours
_FAIR, _GUESSED = 0.32, 0.85  # a guess above the first confidence changes shape as a find at the second does
_HOPELESS = 0.3  # the confidence below which a find is not looked at again
_PROMISING = 0.4  # the confidence from which a find elsewhere is judged again in the shape found for it
_MOST_RESHAPES = 2
_FRESH_MATCH = 0.58  # what a new frame is expected to score, as a share of what the first one does
_LEAST_MATCH = 0.05
_BROADENING = np.ones((7, 7), np.uint8)  # cells over which a peak is spread, so that a wide search meets it


@dataclass(frozen=True)
class _Detection(Detection):
    candidate: Array
    change: Array  # of size, proportions and tilt
    contrast: float
    neutral: float
    sample: Spectrum
    bins: Bins


class Fused:
    """Both cues become maps over a window around the target, so that a candidate costs a few look-ups."""

    thresholds = Thresholds(guess=0.16, lost=0.42, learn=0.46, doubt=0.58, leap=0.7)
    momentum = 0.7

    def __init__(self, frame: Image, pose: Pose, search: Search) -> None:
        self._search, self._first_size, self._light = search, pose.size, Light(frame)
        self._span = np.clip(_WINDOW * np.sqrt(pose.size.prod()) / pose.size, *_SPAN_LIMITS)
        self.wide_reach = 2 * self._span - 1.5
        features, bins = self._observe(frame, pose.scaled(self._span), _SIDE)
        self._template = Template(features, CELLS / self._span)
        self._colours = Colours(bins, _SIDE / 2 / self._span)
        self._neutral, self._contrast, self._mean_match = 0.0, 0.0, MeanMatch(1.0)
        first = self._detect(frame, pose, np.zeros(len(_RANGES)))
        self._neutral, self._contrast = first.neutral, first.contrast
        self._mean_match = MeanMatch(max(_FRESH_MATCH * first.match, _LEAST_MATCH))

    def detect(self, frame: Image, pose: Pose) -> _Detection:
        self._light.observe(frame)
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
                again = self._detect(frame, reshaped(detection.pose, detection.candidate[2:]))
                detection = max(detection, again, key=lambda each: each.confidence)
        return detection

    def learn(self, frame: Image, detection: _Detection) -> Pose:
        self._mean_match.observe(detection.match)
        self._contrast += (detection.contrast - self._contrast) / _COLOUR_MEMORY
        self._neutral += (detection.neutral - self._neutral) / _COLOUR_MEMORY
        self._light.learn()
        self._colours.learn(detection.bins, detection.candidate[:2])
        self._template.learn(detection.sample, detection.candidate[:2])
        return self._reshape(frame, detection, min(detection.confidence, 1))

    def guess(self, frame: Image, detection: _Detection) -> Pose:
        """The match may be weak because the box has the wrong shape, so that is mended too."""
        is_fair = detection.confidence > _FAIR
        return self._reshape(frame, detection, _GUESSED) if is_fair else detection.pose

    def _reshape(self, frame: Image, detection: _Detection, confidence: float) -> Pose:
        change = believed(detection.change, confidence, detection.pose, self._first_size, size_of(frame))
        return reshaped(detection.pose, change)

    def _detect(self, frame: Image, pose: Pose, candidate: Array | None = None) -> _Detection:
        """Judge the `candidate`, or else the best that the optimizer finds."""
        window = pose.scaled(self._span)
        features, bins = self._observe(frame, window, _SIDE)
        sample = self._template.transform(features)
        responses = self._template.respond(sample)
        score = self._score(responses, self._likelihood(bins, frame, window), window)
        if candidate is None:
            candidate = self._search.near(score, _SLOPES, _RANGES)
        own, beside = score.colour_contrast(candidate)
        contrast, neutral = max(own - beside, 0), self._neutral + beside + _NEUTRAL * (own - beside)
        match = score.whole_response(candidate) + _CONTRAST_WEIGHT * contrast
        found = pose.at(window.locate(candidate[:2]))
        confidence = self._confidence(match, responses[0], candidate[:2])
        change = candidate[2:] + score.change * _SHORTFALL
        return _Detection(found, confidence, match, candidate, change, contrast, neutral, sample, bins)

    def _score(self, responses: Single, likelihood: Single, window: Pose) -> BoxScore:
        evidence, ratio = likelihood - np.float32(self._neutral), window.size[0] / window.size[1]
        change = (_UNCHANGED - float(responses[0].max()) / self._template.own_peak) / (_UNCHANGED - _CHANGED)
        inside = _RELIANCE * self._contrast
        return BoxScore(responses, evidence, 1 / self._span, ratio, min(max(change, 0.0), 1.0), inside)

    def _confidence(self, match: float, response: Single, point: Array) -> float:
        """A flash or a turn weakens the target's peak but leaves it alone, where an occluder leaves none."""
        confidence = match / self._mean_match.value
        if confidence >= _HELD or math.hypot(*point) > _STILL:
            return confidence
        return min(confidence * max(_prominence(response, point) / _PROMINENT, 1) ** 1.5, _HELD)

    def _observe(self, frame: Image, window: Pose, side: int) -> tuple[Single, Bins]:
        """A window's features and colours. Beyond the frame its edge is smeared, which must match nothing."""
        patch = cut(frame, window, side, side)
        half = np.asarray(cv2.resize(patch, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA), np.uint8)
        features = describe(patch, half)
        if (outside := window.cells_outside(size_of(frame), side // CELL)) is not None:
            features *= ~outside
        return features, quantise(half, self._light.gains)

    def _likelihood(self, bins: Bins, frame: Image, window: Pose) -> Single:
        likelihood = self._colours.likelihood(bins)
        if (outside := window.cells_outside(size_of(frame), len(bins))) is not None:
            likelihood[outside] = self._neutral
        return likelihood


def _prominence(response: Single, point: Array) -> float:
    """How many times higher a map is around a point than anywhere else."""
    smooth = cv2.GaussianBlur(response, (3, 3), 0.6)
    x, y = ((point + 1) * len(response) / 2).astype(int).tolist()
    around = smooth[y - 3 : y + 4, x - 3 : x + 4]
    peak, around[:] = float(around.max()), 0
    return peak / max(float(smooth.max()), 0.01)


def _nearest(scores: Single, points: Array) -> Array:
    """A square map's values at ``(x, y)`` rows, with -1 and 1 at its outer edges."""
    x, y = np.minimum(np.maximum((points + 1) * (len(scores) / 2), 0), len(scores) - 1).astype(int).T
    return scores[y, x].astype(float)
