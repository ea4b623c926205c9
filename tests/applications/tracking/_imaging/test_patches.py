import numpy as np

from wildtune.applications.tracking._imaging import Pose, cut


def test_a_patch_of_a_box_s_own_size_is_the_box():
    rng = np.random.default_rng(0)
    frame = rng.integers(0, 256, (40, 50, 3), np.uint8)
    assert (cut(frame, Pose.of(np.array([7.0, 3, 20, 12])), 20, 12) == frame[3:15, 7:27]).all()


def test_the_cells_outside_a_frame_are_those_that_a_patch_makes_up():
    frame, size = np.pad(np.zeros((80, 120), np.uint8), 1, constant_values=255), np.array([122.0, 82])
    window = Pose(np.array([100.0, 20]), np.array([90.0, 60]), 0.5)
    assert ((cut(frame, window, 60, 60)[..., 0] > 127) != window.cells_outside(size, 60)).mean() < 0.03
    assert window.at(size / 2).scaled(0.5).cells_outside(size, 60) is None
