"""What a default design promises beyond its specifications, each on more than one plant of its kind."""

import control
import numpy as np
import pytest

from wildtune.applications import avr

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]

s = control.tf("s")
BRUSHLESS = """
amplifier.time_constant = 0.01
exciter = {time_constant = 0.8, kd = 0.9, kc = 0.3, saturation = [[4.5, 0.15], [6, 0.9]]}
generator.time_constant = 4.5
sensor.time_constant = 0.02
limits.regulator = [0, 16]
present = {kp = 40, ki = 12, kd = 7, tf = 0.03}
"""
STATIC = """
amplifier = {gain = 8, time_constant = 0.015}
generator.time_constant = 7
sensor.time_constant = 0.03
voltage = 1
limits.regulator = [-1, 2.2]
present = {kp = 4, ki = 6}
"""


@pytest.mark.parametrize("model", [BRUSHLESS, STATIC], ids=["brushless", "static"])
def test_no_step_is_worse_than_with_the_present_gains(tmp_path, model):
    (path := tmp_path / "model.toml").write_text(model)
    design = avr.tune(path, seed=0)
    assert design.success and design.gains != avr.check(plant=path).gains
    for step in (0.05, -0.05, 0.02, -0.02):
        new, old = (avr.check(gains, path, step=step).metrics for gains in (design.gains, None))
        assert new.overshoot <= min(max(old.overshoot, 0.1), 5) and new.settling_time <= old.settling_time
        assert new.noise_gain <= 3 * old.noise_gain


def test_present_gains_that_cannot_be_bettered_are_kept():
    present = avr.tune(controller="pi", max_evals=600, seed=0).gains
    design = avr.tune(controller="pi", present=present, max_evals=300, seed=1)
    assert design.success and design.gains == present and "are kept" in design.message


@pytest.mark.parametrize(
    ("plant", "delay", "kp", "ti"),
    [
        (1.5 / (1 + 80 * s), 1, 80 / 3, 8),
        (-0.4 / ((1 + 900 * s) * (1 + 10 * s)), 25, 900 / 20, 200),
        (0.05 / (s * (1 + 2 * s)), 4, 2.5, 32),
        (7 / s, 0.2, 1 / 2.8, 1.6),
    ],
)
def test_load_error_is_within_twice_the_simc_rules(plant, delay, kp, ti):
    design = avr.tune(plant, delay=delay, max_evals=1000, seed=0)
    times = np.linspace(0, 200 * delay, 2001)
    load = control.feedback(plant * control.tf(*control.pade(delay, 3)), design.controller)
    assert design.success
    assert np.trapezoid(abs(control.step_response(load, times).outputs), times) <= 2 * ti / kp


@pytest.mark.parametrize(
    ("plant", "peak", "recovered"),
    [
        (4 / (s**2 * (1 + 0.05 * s)), 0.28, 9),
        (0.01 / (s**2 * (1 + s)), 0.28, 90),
        (1 / (s**2 + 1), 0.5, 20),
        (30 / ((s**2 + 9) * (0.02 * s + 1)), 2, 8),
        (0.1 / (s**2 - 0.5), 0.1, 10),
        (0.002 / ((s**2 - 4) * (0.005 * s + 1)), 1e-3, 4),
    ],
    ids=["two integrators", "slower", "undamped", "with a lag", "unstable", "weaker"],
)
def test_plant_that_does_not_settle_by_itself_recovers_from_a_load_step(plant, peak, recovered):
    design = avr.tune(plant, max_evals=1000, seed=0)
    load, times = control.feedback(plant, design.controller), np.linspace(0, 2 * recovered, 2001)
    voltage = abs(control.step_response(load, times).outputs)
    assert design.success and control.damp(load, doprint=False)[1].min() >= 0.05
    assert voltage.max() <= peak and voltage[times > recovered].max() <= 0.05 * voltage.max()


@pytest.mark.parametrize(("metric", "limit"), [("noise_gain", 2), ("bandwidth", 0.3)])
def test_ceiling_binds(metric, limit):
    design = avr.tune(max_evals=1000, seed=0, **{f"max_{metric}": limit})
    assert design.success and 0.9 * limit < getattr(design.metrics, metric) <= limit


def test_explicit_criterion_keeps_the_textbook_optimum_beside_present_gains():
    design = avr.tune(criterion="itae", present={"kp": 0.2, "ki": 0.1}, max_evals=800, seed=0)
    assert design.gains == pytest.approx({"kp": 1.269567, "ki": 0.873472, "kd": 0.406998}, rel=5e-3)
