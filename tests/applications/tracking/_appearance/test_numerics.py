import numpy as np
import pytest
from scipy import ndimage

from wildtune.applications.tracking._appearance import _gradients, _hermitian, _kernel_histogram
from wildtune.applications.tracking._appearance._interpolation import look_up, look_up_each
from wildtune.applications.tracking._imaging._patches import cut
from wildtune.applications.tracking._imaging._pose import Pose
from wildtune.applications.tracking._redetection import search_regions

pytestmark = pytest.mark.slow  # each compiles its loops


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_pooled_gradients_are_the_harmonics_of_the_steepest_colour(rng):
    patch = rng.integers(0, 256, (16, 80, 3), np.uint8)
    padded = np.pad(patch.astype(float), [(1, 1), (1, 1), (0, 0)], "edge")
    gradients = padded[1:-1, 2:] - padded[1:-1, :-2] + 1j * (padded[2:, 1:-1] - padded[:-2, 1:-1])
    steepest = np.take_along_axis(gradients, (gradients * gradients.conj()).real.argmax(2)[..., None], 2)[
        ..., 0
    ]
    waves = [wave(order * np.angle(steepest)) for order in (1, 2, 3, 4, 6) for wave in (np.cos, np.sin)]
    votes = abs(steepest) * np.array([np.ones(steepest.shape), *waves])
    for axis in (1, 2):
        votes = ndimage.correlate1d(votes, np.array([1, 3, 5, 7, 7, 5, 3, 1]) / 32, axis)
    cells = _gradients._pool_across(_gradients._pool_down(_gradients._padded_planes(patch)), 20)
    assert cells[:, 1:-1, 1:-1] == pytest.approx(votes[:, 6:-4:4, 6:-4:4], abs=0.01)


def test_the_batched_solver_agrees_with_lapack(rng):
    samples = (rng.normal(size=(9, 5, 30)) + 1j * rng.normal(size=(9, 5, 30))).astype(np.complex64)
    matrices, factors = np.zeros((2, 5, 5, 30), np.complex64)
    for count, sample in enumerate(samples, 1):
        _hermitian.blend_outer(matrices, sample, 1 / count)
    _hermitian.factorise(matrices, 0.5, factors)
    solution = samples[0].copy()
    _hermitian.solve(factors, solution)
    whole = np.einsum("nif,njf->fij", samples.conj(), samples) / 9 + 0.5 * np.eye(5)
    assert pytest.approx(np.linalg.solve(whole, samples[0].T[..., None])[..., 0], abs=1e-4) == solution.T


def test_look_ups_are_exact_on_parabolas(rng):
    points, centres, nodes = rng.uniform(-0.7, 0.7, (20, 2)), np.arange(-0.95, 1, 0.1), np.linspace(-1, 1, 21)
    x, y = points.T
    assert look_up(np.float32(centres**2 + centres[:, None]), points) == pytest.approx(x**2 + y, abs=1e-6)
    assert look_up_each(np.float32([nodes**2, nodes]), points) == pytest.approx(x**2 + y, abs=1e-6)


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


def test_a_patch_of_a_box_s_own_size_is_the_box(rng):
    frame = rng.integers(0, 256, (40, 50, 3), np.uint8)
    assert (cut(frame, Pose.of(np.array([7.0, 3, 20, 12])), 20, 12) == frame[3:15, 7:27]).all()


def test_the_sweep_reaches_every_part_of_the_frame(rng):
    last, size = Pose.of(np.array([100.0, 80, 30, 50])), np.array([1280.0, 720])
    poses = search_regions(last, np.array([6.0, 6.0]), size)
    centres = np.array([next(poses).centre for _ in range(40)])
    places = rng.uniform(0, size, (200, 1, 2))
    assert (abs(places - centres) <= 3 * last.size).all(axis=2).any(axis=1).all()
