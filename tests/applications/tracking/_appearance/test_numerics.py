import numpy as np
import pytest
from scipy import ndimage

from wildtune.applications.tracking._appearance import _gradients, _kernel_histogram, _regression
from wildtune.applications.tracking._appearance._band import Band
from wildtune.applications.tracking._appearance._box_score import BoxScore
from wildtune.applications.tracking._appearance._template import CELLS, PARTS
from wildtune.applications.tracking._imaging import Pose

pytestmark = pytest.mark.slow  # each compiles its loops


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_pooled_gradients_are_the_harmonics_of_their_angles(rng):
    grey = rng.integers(0, 256, (16, 256), np.uint8)
    patch, padded = np.dstack([grey] * 3), np.pad(grey.astype(float), 1, "edge")
    gradients = padded[1:-1, 2:] - padded[1:-1, :-2] + 1j * (padded[2:, 1:-1] - padded[:-2, 1:-1])
    waves = [wave(order * np.angle(gradients)) for order in (1, 2, 3, 4) for wave in (np.cos, np.sin)]
    votes = 60 * abs(gradients) / (60 + abs(gradients)) * np.array([np.ones(grey.shape), *waves])
    for axis in (1, 2):
        votes = ndimage.correlate1d(votes, np.array([1, 3, 5, 7, 7, 5, 3, 1]) / 32, axis)
    cells = _gradients._pool(patch)
    assert cells[:, 1:-1, 1:-1] == pytest.approx(votes[:, 6:-4:4, 6:-4:4], abs=0.01)


def apart(values):
    return np.stack([values.real, values.imag], axis=-2).astype(np.float32)


def test_a_band_is_the_low_frequencies_of_the_fft(rng):
    maps, band = rng.normal(size=(3, 20, 20)).astype(np.float32), Band(20, 6)
    whole, cycles = np.fft.fft2(maps), abs(np.fft.fftfreq(20, 1 / 20))
    low = whole[:, np.rint(20 * band.down).astype(int), np.rint(20 * band.across).astype(int)]
    assert band.forward(maps) == pytest.approx(apart(low), abs=1e-4)
    smooth = np.fft.ifft2(whole * (np.maximum.outer(cycles, cycles) < 6.5)).real
    assert band.inverse(apart(low)) == pytest.approx(smooth, abs=1e-5)


def test_the_batched_regression_agrees_with_lapack(rng):
    values = rng.normal(size=(10, 6, 30)) + 1j * rng.normal(size=(10, 6, 30))
    samples, responses, prior = values[:9, :5], values[:9, 5:], values[9, :5]
    regression = _regression.Regression(5, 30)
    for count, (sample, response) in enumerate(zip(samples, responses, strict=True), 1):
        regression.blend(apart(sample), apart(response), 1 / count)
    regression.factorise()
    whole = np.einsum("nif,njf->fij", samples.conj(), samples) / 9 + np.eye(5)
    right = (samples.conj() * responses).mean(axis=0) + prior
    weights = np.linalg.solve(whole, right.T[..., None])[..., 0].T
    assert regression.solve(apart(prior)) == pytest.approx(apart(weights), abs=1e-4)
    [response] = _regression.filtered(apart(prior), apart(weights)[None])
    assert response == pytest.approx(apart((prior * weights).sum(axis=0)), abs=1e-4)


def test_each_part_is_looked_up_where_the_candidate_moves_it(rng):
    maps, half = rng.normal(size=(5, CELLS, CELLS)).astype(np.float32), np.array([0.3, 0.2])
    x, y, size, aspect, tilt = candidate = np.array([0.3, -0.2, 0.1, -0.05, 0.2])
    change = np.array(
        [[size + aspect, -tilt / 2], [2 * tilt, size - aspect]]
    )  # in a window twice as wide as high
    places = ((x, y) + (PARTS * half) @ change.T + 1) * CELLS / 2 - 0.5
    responses = [
        ndimage.map_coordinates(each, place[::-1, None], prefilter=False).item()
        for each, place in zip(maps, places, strict=True)
    ]
    scores = [
        BoxScore(each, np.zeros((80, 80), np.float32), half, 2.0, 1.0, 0.3) for each in (maps, 0 * maps)
    ]
    assert scores[0].whole_response(candidate) == pytest.approx(responses[0], abs=1e-5)
    difference = scores[0](candidate[None]) - scores[1](candidate[None])
    assert difference == pytest.approx(responses[0] + 0.35 * sum(responses[1:]), abs=1e-5)


def test_the_colours_of_a_box_are_summed_from_the_integral_image(rng):
    evidence, blank = rng.normal(size=(80, 80)).astype(np.float32), np.zeros((5, CELLS, CELLS), np.float32)
    candidate = np.array([[0.25, -0.5, 0.05, 0.15, 0]])  # 20 pixels a side become 24 by 18
    scores = [
        BoxScore(blank, each, np.full(2, 0.25), 1.0, 1.0, 0.3)(candidate) for each in (evidence, 0 * evidence)
    ]
    same, resized = evidence[10:30, 40:60].sum() / 400, evidence[11:29, 38:62].sum() / 400
    around = evidence[0:40, 30:70].mean()
    assert scores[0] - scores[1] == pytest.approx(0.3 * (same - around) + 0.35 * (resized - same), abs=1e-5)


def test_the_kernel_s_score_is_the_bhattacharyya_coefficient(rng):
    frame, box = rng.integers(0, 128, (60, 60, 3), np.uint8), np.array([20.0, 20, 20, 20])
    y, x = np.mgrid[-0.95:1:0.1, -0.95:1:0.1]
    weights = np.maximum(1 - x**2 - y**2, 0).ravel()

    def histogram(left, top):
        pixels = frame[top : top + 20, left : left + 20].reshape(-1, 3)
        return np.histogramdd(pixels, 8, [(0, 256)] * 3, weights=weights / weights.sum())[0]

    similarity = _kernel_histogram.KernelHistogram(frame, Pose.of(box), None)._similarity(
        frame, Pose.of(box), 1
    )
    ring = np.ones((60, 60), bool)
    ring[20:40, 20:40] = False
    surround = np.histogramdd(frame[ring], 8, [(0, 256)] * 3)[0] / ring.sum()
    model = histogram(20, 20) ** 2 / (histogram(20, 20) + surround + 1e-30)
    expected = [np.sqrt(model / model.sum() * histogram(*corner)).sum() for corner in [(20, 20), (30, 5)]]
    assert similarity(np.array([[0, 0], [0.5, -0.75]])) == pytest.approx(expected, abs=1e-5)
