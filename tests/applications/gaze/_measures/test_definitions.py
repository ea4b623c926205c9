import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from wildtune import InputError
from wildtune.applications import gaze
from wildtune.datasets import read_gaze

SCREEN = gaze.Screen(pixels=(1920, 1080), mm=(528, 297), distance_mm=650)


def test_a_worked_square_with_a_gap():
    samples = [(502, 403), (504, 403), (np.nan, np.nan), (502, 405), (504, 405)]
    found = gaze.quality(samples, [(500, 400)] * 5).eyes["gaze"]
    assert (found.accuracy, found.rms_s2s, found.data_loss) == (5, 2, 20)
    assert found.std == pytest.approx(math.sqrt(2))
    assert found.bcea == pytest.approx(2 * math.pi * math.log(1 / 0.32) * 4 / 3)


def test_the_ellipse_holds_68_percent_of_normal_samples():
    noise = np.random.default_rng(0).normal(size=(50_000, 2))
    area = gaze.quality(500 + noise @ [[3, 2], [0, 5]]).eyes["gaze"].bcea
    assert np.mean(math.pi * 15 * (noise**2).sum(axis=1) < area) == pytest.approx(0.68, abs=0.01)


@pytest.mark.parametrize(
    ("target", "step", "units"),
    [
        ((960, 540), 400, "pixels"),
        ((0, 0), 400, "pixels"),
        ((0.5, 0.5), 400 / 1920, None),
        ((0, 0), 110, "mm"),
    ],
)
def test_degrees_follow_from_the_geometry_at_either_origin(target, step, units):
    found = gaze.quality([np.add(target, (step, 0))], [target], units=units, screen=SCREEN)
    assert found.units == "degrees"
    assert found.eyes["gaze"].accuracy == pytest.approx(math.degrees(math.atan(110 / 650)))


def test_a_target_without_gaze_counts_only_as_loss():
    found = gaze.quality([(503, 404), (np.nan, np.nan)], [(500, 400), (900, 400)]).eyes["gaze"]
    assert (found.accuracy, found.data_loss) == (5, 50)


@pytest.mark.parametrize(
    ("geometry", "cause"),
    [
        ({"mm": (528, 297)}, "both the screen's size"),
        ({"mm": (528, 297), "distance_mm": 650}, "resolution"),
        ({"mm": (528, 297), "distance_mm": 0.65}, "at least 10"),
        ({"pixels": 1920}, "a width and a height"),
        ({"origin": "top"}, "unknown origin"),
    ],
)
def test_incomplete_geometry_is_refused(geometry, cause):
    with pytest.raises(InputError, match=cause):
        gaze.quality([(500, 400)], screen=gaze.Screen(**geometry))


def test_centimetres_for_millimetres_earn_a_warning():
    with pytest.warns(UserWarning, match="both in millimetres"):
        gaze.Screen(mm=(528, 297), distance_mm=65)


@pytest.mark.slow
def test_real_recordings_agree_with_etdqualitizer(data):
    path = data.parent / "reference/gaze-quality.tsv"
    if not path.exists():
        pytest.skip("ETDQualitizer's results are not beside WILDTUNE_DATA")
    measures = ["accuracy", "rms_s2s", "std", "bcea", "data_loss"]
    for name, expected in pd.read_csv(path, sep="\t").groupby("file"):
        recording = replace(
            read_gaze(data / "gaze/validation" / name), times=None
        )  # it counts no absent rows
        found = gaze.quality(recording, screen=SCREEN)
        ours, theirs = (t.sort_values(["eye", "target_id"]) for t in (pd.DataFrame(found.targets), expected))
        assert_allclose(ours[measures], theirs[measures], rtol=1e-5)
