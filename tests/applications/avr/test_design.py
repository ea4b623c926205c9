"""A design's record still holds all that version 1 held."""

import json
from pathlib import Path

import pytest

from wildtune.applications import avr

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]

MODEL, RECORD = (Path(__file__).with_name(name) for name in ("model_v1.toml", "design_v1.json"))


def leaves(value, path=()):
    """Each number and text in a record, by the keys that lead to it."""
    if not isinstance(value, dict | list):
        return {path: value}
    pairs = value.items() if isinstance(value, dict) else enumerate(value)
    return {where: leaf for key, each in pairs for where, leaf in leaves(each, (*path, key)).items()}


def test_version_1_record_is_given_again_for_the_same_gains():
    old = json.loads(RECORD.read_text())
    asked = {key: old[key] for key in ("criterion", "horizon", "step", "disturbance_weight", "settling_band")}
    asked |= old["specifications"] | {"sample_time": old["discrete"]["sample_time"]}
    checked = avr.check(old["gains"], MODEL, **asked).as_dict()
    tuned = avr.tune(MODEL, bounds=old["bounds"], max_evals=30, seed=old["seed"], **asked).as_dict()
    assert set(checked) == set(tuned) >= set(old)
    assert all(tuned[key] == old[key] for key in ("bounds", "method", "seed")) and 0 < tuned["nfev"] <= 30
    expected = leaves(
        {key: old[key] for key in old.keys() - {"bounds", "method", "seed", "nfev", "warnings"}}
    )
    found = leaves(checked)
    for path, value in expected.items():
        assert found[path] == (pytest.approx(value, rel=2e-3, abs=1e-6) if type(value) is float else value), (
            path
        )
