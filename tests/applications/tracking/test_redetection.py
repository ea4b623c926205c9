import numpy as np

from wildtune.applications.tracking._imaging import Pose
from wildtune.applications.tracking._redetection import search_regions


def test_the_regions_reach_every_part_of_the_frame():
    rng = np.random.default_rng(0)
    last, size = Pose.of(np.array([100.0, 80, 30, 50])), np.array([1280.0, 720])
    poses = search_regions(last, np.array([6.0, 6.0]), size)
    centres = np.array([next(poses).centre for _ in range(40)])
    places = rng.uniform(0, size, (200, 1, 2))
    assert (abs(places - centres) <= 3 * last.size).all(axis=2).any(axis=1).all()
