import contextlib
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from wildtune import InputError
from wildtune.applications import gaze
from wildtune.datasets import synthetic_gaze

VERSION_1 = Path(__file__).with_name("correction-v1.json")
POINTS = np.array([[300.0, 200.0], [1500.0, 900.0], [-4000.0, 500.0]])


@pytest.fixture
def load(tmp_path):
    def run(content):
        (tmp_path / "c.json").write_bytes(
            content if isinstance(content, bytes) else json.dumps(content).encode()
        )
        return gaze.Correction.load(tmp_path / "c.json")

    return run


@pytest.mark.filterwarnings("ignore:the published form")
@pytest.mark.parametrize("model", ["auto", "offset", "per-target:paper"])
@pytest.mark.slow
def test_a_saved_correction_comes_back_exactly(model, tmp_path):
    screen = gaze.Screen(pixels=(1920, 1080), mm=(528, 297), distance_mm=650)
    saved = gaze.fit(synthetic_gaze().select(slice(None, None, 25)), model=model, screen=screen, seed=0)
    saved.save(tmp_path / "c.json")
    loaded = gaze.Correction.load(tmp_path / "c.json")
    assert_array_equal(loaded.apply(POINTS, eye="right"), saved.apply(POINTS, eye="right"))
    assert loaded.error(units="degrees") == saved.error(units="degrees")


def test_version_1_means_what_the_manual_says():
    saved = json.loads(VERSION_1.read_text())["eyes"]["gaze"]["map"]
    frame = saved["frame"]
    for point in POINTS:
        u, v = near = np.clip((point - frame["origin"]) / frame["scale"], -2, 2)
        weights = np.exp(-((near - frame["anchors"]) ** 2).sum(axis=1) / (2 * frame["width"] ** 2))
        expected = (
            np.dot(saved["matrix"], [*point, 1])[:2]
            + np.dot(saved["curvature"], [1, u, v, u * u, u * v, v * v])
            + weights @ np.dot(saved["own"], [u, v, 1]) / weights.sum()
        )
        assert_allclose(gaze.Correction.load(VERSION_1).apply(point), expected)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format_version": 3}, "newer .* upgrade"),
        ({"format": "other"}, "not a correction"),
        ({"units": "furlongs"}, "units must be one of"),
        ({"eyes": {}}, "eyes must be"),
        ({"eyes": {"left": {"model": "affine", "targets": [[1, 2, 3]]}}}, "eyes.left.targets must be n by 2"),
    ],
)
def test_refusals_name_the_cause(load, change, cause):
    with pytest.raises(InputError, match=cause):
        load(json.loads(VERSION_1.read_text()) | change)


@given(st.binary(max_size=40))
def test_other_bytes_give_our_error(load, content):
    with pytest.raises(InputError):
        load(content)


VALUES = st.recursive(st.none() | st.floats() | st.integers() | st.text(max_size=3), st.lists, max_leaves=4)


@given(st.data(), VALUES)
@pytest.mark.slow
def test_any_damage_gives_a_correction_or_our_error(load, choices, value):
    document = part = json.loads(VERSION_1.read_text())
    while isinstance(inner := part[key := choices.draw(st.sampled_from(sorted(part)))], dict):
        part = inner
    part[key] = value
    with contextlib.suppress(InputError):
        assert np.isfinite(load(document).apply(POINTS)).all()
