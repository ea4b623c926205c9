"""The benchmark's two protocols, for the default model."""

import runpy
from functools import partial
from pathlib import Path

import numpy as np
import pytest

BENCHMARKS = Path(__file__).parents[3] / "benchmarks"


@pytest.fixture
def ratios(data, monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    benchmark = runpy.run_path(str(BENCHMARKS / "gaze.py"))
    ratio = partial(benchmark["error_ratio"], partial(benchmark["ours"], "auto"))
    return lambda protocol, folder: np.array(list(map(ratio, benchmark[protocol](data / "gaze" / folder))))


def test_nine_targets_help_at_the_other_27(ratios):
    found = ratios("grids", "grids")
    assert np.exp(np.log(found).mean()) <= 0.85
    assert np.mean(found > 1.1) <= 0.07


def test_eight_targets_help_at_the_ninth(ratios):
    assert np.exp(np.log(ratios("validations", "validation")).mean()) <= 0.65
