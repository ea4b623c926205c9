import json

import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from wildtune import InputError
from wildtune.applications import gaze
from wildtune.datasets import read_gaze

POINTS = [(200, 100), (1800, 100), (1000, 900)]


def experiment(error, points=POINTS):
    """A calibration, a validation, and a trial of two samples."""
    raw = [[{"x": x + error, "y": y, "dx": error, "dy": 0, "t": t} for t in (1000, 1030)] for x, y in points]
    return [
        {"trial_type": "webgazer-calibrate", "trial_index": 0, "time_elapsed": 9000},
        {"trial_type": "webgazer-validate", "trial_index": 1, "time_elapsed": 20_000, "raw_gaze": raw},
        {
            "trial_type": "image",
            "trial_index": 2,
            "time_elapsed": 25_000,
            "webgazer_data": [{"x": 500 + error, "y": 400, "t": t} for t in (3, 43)],
        },
    ]


def as_csv(trials):
    cells = [
        {key: json.dumps(cell) if isinstance(cell, list) else cell for key, cell in row.items()}
        for row in trials
    ]
    return pd.DataFrame(cells).to_csv(index=False)


@pytest.fixture
def saved(tmp_path):
    def write(text):
        (tmp_path / "data").write_text(text)
        return tmp_path / "data"

    return write


@pytest.mark.parametrize(
    "save",
    [
        json.dumps,
        lambda trials: json.dumps({"trials": trials}, indent=2),
        lambda trials: "\n".join(map(json.dumps, trials)),
        as_csv,
    ],
    ids=["list", "indented", "lines", "csv"],
)
def test_trials_give_samples_and_the_validation_gives_targets(saved, save):
    recording = read_gaze(saved(save(experiment(30))))
    assert_array_equal(recording.eyes["gaze"], [[530, 400]] * 2)
    assert_allclose(recording.times, [24.96, 25])
    assert_array_equal(recording.validation.targets[::2], POINTS)
    found = gaze.quality(recording).eyes["gaze"]
    assert (found.samples, found.accuracy, found.data_loss) == (6, 30, 0)


def test_a_point_without_samples_is_lost_and_not_forgotten(saved):
    trials = experiment(30)
    trials[1]["raw_gaze"][2] = []
    trials[1]["validation_points"] = [[10, 10], [90, 10], [50, 90]]
    found = gaze.quality(saved(json.dumps(trials)))
    assert [(row.target_x, row.data_loss) for row in found.targets] == [(200, 0), (1800, 0), (1000, 100)]


@pytest.mark.slow
@pytest.mark.parametrize("by", [None, "participant"])
def test_each_calibration_and_each_run_gets_its_own_correction(saved, tmp_path, by):
    later = experiment(-50)
    for trial in [] if by else later:
        trial.update(trial_index=trial["trial_index"] + 3, time_elapsed=trial["time_elapsed"] + 25_000)
    path = saved(json.dumps(experiment(30) + later))
    gaze.fit(path, by=by, model="offset", seed=0).apply_file(path, tmp_path / "out.csv")
    assert_allclose(pd.read_csv(tmp_path / "out.csv")["x_corrected"], [500] * 4, atol=0.1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[]", "no trial holds"),
        ('{"name": "a sidecar"}', "no trial holds"),
        (json.dumps(experiment(30))[:-9], "line 1: the JSON is damaged or cut short"),
        ('[{"trial_index": 4, "webgazer_data": [3]}]', "trial 4 is not as WebGazer saves it"),
        ('[{"raw_gaze": [[{"dx": 1, "dy": 2}]]}]', "need x, y, dx and dy"),
    ],
    ids=range(5),
)
def test_refusals_name_the_cause(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_gaze(saved(text))
