import gzip
import json

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from wildtune import InputError
from wildtune.datasets import read_gaze

NAME = "sub-01/func/sub-01_task-look_recording-eye1_physio"
COLUMNS = {"Columns": ["timestamp", "x_coordinate", "y_coordinate"]}


@pytest.fixture
def read(tmp_path):
    def run(sidecars):
        (tmp_path / NAME).parent.mkdir(parents=True)
        (tmp_path / f"{NAME}.tsv.gz").write_bytes(
            gzip.compress("\ufeff1000\tn/a\tn/a\n2000\t12\t-8\n".encode())
        )
        for name, keys in {"dataset_description": {}, **sidecars}.items():
            (tmp_path / f"{name}.json").write_text(json.dumps(keys))
        return read_gaze(tmp_path / f"{NAME}.tsv.gz")

    return run


def test_sidecars_at_any_level_name_the_columns_units_eye_and_origin(read):
    units = {"timestamp": {"Units": "ms"}, "x_coordinate": {"Units": "pixel"}}
    recording = read(
        {
            NAME: {"RecordedEye": "left"},
            "task-look_physio": {**COLUMNS, **units, "RecordedEye": "right"},
            "sub-01/task-other_physio": {"Columns": ["a"]},
            "task-look_events": {"StimulusPresentation": {"ScreenOrigin": ["center", "center"]}},
        }
    )
    assert_array_equal(recording.eyes["left"], [[np.nan] * 2, [12, -8]])
    assert (recording.units, recording.origin, recording.times.tolist()) == ("pixels", "center", [1, 2])


@pytest.mark.parametrize(
    ("sidecars", "cause"),
    [
        ({}, "no sidecar such as sub-01_task-look_recording-eye1_physio.json"),
        ({NAME: []}, "must be a JSON object"),
        ({NAME: {"Columns": ["x_coordinate", "y_coordinate"]}}, "3 cells, but 2 columns are named"),
        ({NAME: {"Columns": ["cardiac", "respiratory", "trigger"]}}, "cannot find columns of gaze"),
    ],
)
def test_refusals_name_the_cause(read, sidecars, cause):
    with pytest.raises(InputError, match=cause):
        read(sidecars)
