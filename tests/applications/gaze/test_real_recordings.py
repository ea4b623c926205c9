"""The benchmark's protocols for the default model. The benchmark itself takes every recording."""

import runpy
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np
import pytest

from wildtune.applications import gaze

BENCHMARKS = Path(__file__).parents[3] / "benchmarks"

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]


@pytest.fixture
def benchmark(data, monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    return runpy.run_path(str(BENCHMARKS / "gaze.py"))


@pytest.mark.parametrize(
    ("protocol", "folder", "taken", "floor"),
    [("grids", "grids", (0, None, 4), 0.85), ("validations", "validation", (1,), 0.65)],
)
def test_a_fit_helps_at_other_targets(benchmark, data, protocol, folder, taken, floor):
    recordings = islice(benchmark[protocol](data / "gaze" / folder), *taken)
    ratios = [benchmark["error_ratio"](partial(benchmark["ours"], "auto"), each) for each in recordings]
    assert benchmark["summary"](ratios)[0] <= floor


def test_following_time_helps_at_the_later_validation_of_glasses_that_slipped(benchmark, data):
    ratios = benchmark["drift_ratios"](data / "gaze/more/glasses/smi_p1_1.tsv.gz", "in time")
    assert max(ratios["Later"], ratios["Check"]) < 0.3


def test_no_validation_of_a_recalibrated_file_is_made_worse(data):
    path = data / "gaze/more/eyelink_recalibrated.asc"
    correction = gaze.fit(path, model="affine", seed=0)
    for number in range(1, 10):
        raw, corrected = (
            gaze.quality(path, validation=number, correction=each) for each in (None, correction)
        )
        assert np.less(
            [row.accuracy for row in corrected.eyes.values()], [row.accuracy for row in raw.eyes.values()]
        ).all()
