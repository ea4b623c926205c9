"""Set-point weights, noise gain, bandwidth, load error and an unstable loop's margins."""

import math

import control
import numpy as np
import pytest
from scipy.signal import sosfreqz

from wildtune.applications import avr

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]

s = control.tf("s")
PLANT, SENSOR = 10 / ((0.1 * s + 1) * (0.4 * s + 1) * (s + 1)), 1 / (0.01 * s + 1)
PIDF = {"kp": 1.1, "ki": 1.6, "kd": 0.3, "tf": 0.02}
TIMES = np.linspace(0, 12, 6001)


def controller(b=1, c=1):
    return 1.1 * b + 1.6 / s + 0.3 * c * s / (1 + 0.02 * s)


@pytest.mark.parametrize(("b", "c"), [(0.6, 0), (0, 0), (1, 0.5), (1.3, 1)])
@pytest.mark.parametrize("step", [None, 0.05])
def test_weights_shape_the_step_and_nothing_else(b, c, step):
    plain, weighted = (avr.check(PIDF | weights, step=step).metrics for weights in ({}, {"b": b, "c": c}))
    effort = control.minreal(controller(b, c) / controller(), verbose=False) * control.feedback(
        controller(), PLANT * SENSOR
    )
    voltage = control.step_response(effort * PLANT, TIMES).outputs
    assert weighted.overshoot == pytest.approx(100 * (voltage.max() - 1), abs=0.02)
    assert weighted.settling_time == pytest.approx(TIMES[abs(voltage - 1) > 0.02][-1], abs=0.005)
    assert weighted.peak_effort == pytest.approx(control.step_response(effort, TIMES).outputs.max(), rel=2e-3)
    for name in ("phase_margin", "gain_margin", "ms", "noise_gain", "load_error", "disturbance_peak"):
        assert getattr(weighted, name) == pytest.approx(getattr(plain, name))


def test_sampled_controller_has_sections_for_the_set_point():
    assert avr.check(PIDF, sample_time=0.005).discrete.setpoint_sections is None
    discrete, angles = (
        avr.check(PIDF | {"b": 0.6, "c": 0}, sample_time=0.005).discrete,
        np.geomspace(1e-3, 3, 30),
    )
    warped = 2j / 0.005 * np.tan(angles / 2)
    assert sosfreqz(discrete.setpoint_sections, angles)[1] == pytest.approx(
        controller(0.6, 0)(warped), rel=1e-6
    )
    assert sosfreqz(discrete.sections, angles)[1] == pytest.approx(controller()(warped), rel=1e-6)


def test_weight_on_a_slow_plant_with_dead_time():
    soft, plain = (
        avr.check({"kp": 4, "ki": 0.1, "b": b}, 2 / (1 + 120 * s), delay=6).metrics for b in (0, 1)
    )
    assert (soft.overshoot, soft.settling_time) == pytest.approx((0, 122), abs=0.5)
    assert (plain.overshoot, plain.settling_time) == pytest.approx((18.0, 108), abs=0.5)


@pytest.mark.parametrize(
    ("gains", "expected"),
    [
        (PIDF, 16.1),
        ({"kp": 0.3, "ki": 0.2}, 0.3),
        ({"kp": 1, "ki": 1, "kd": 0.3}, math.inf),
        (PIDF | {"kd2": 0.004}, 26.1),
    ],
)
def test_noise_gain(gains, expected):
    assert avr.check(gains).metrics.noise_gain == pytest.approx(expected)


def test_bandwidth_is_the_highest_crossover_in_hertz():
    plant = 1 / (s + 1) + 3 * s / (s**2 + 0.4 * s + 400)
    crossovers = control.stability_margins((2 + 1 / s) * plant, returnall=True)[4]
    assert len(crossovers) == 3
    assert avr.check([2, 1], plant).metrics.bandwidth == pytest.approx(
        max(crossovers) / (2 * math.pi), rel=1e-4
    )


@pytest.mark.parametrize(("lag", "delay"), [(1, 0), (80, 1), (3000, 20)])
def test_load_error_of_a_loop_that_does_not_ring_is_one_over_ki(lag, delay):
    gains = [lag / (8 * (delay or 1)), 1 / (8 * (delay or 1))]
    assert avr.check(gains, 1.5 / (lag * s + 1), delay=delay).metrics.load_error == pytest.approx(
        1 / gains[1], rel=2e-3
    )


def test_load_error_of_a_loop_that_rings():
    times = np.linspace(0, 40, 8001)
    voltage = control.step_response(control.feedback(PLANT, (0.3 + 0.5 / s) * SENSOR), times).outputs
    assert avr.check([0.3, 0.5]).metrics.load_error == pytest.approx(
        np.trapezoid(abs(voltage), times), rel=2e-3
    )
    assert avr.check([0.3, 0]).metrics.load_error == math.inf


@pytest.mark.parametrize(("gain", "plant"), [(50, 1 / (5 * s**3 + 10.25 * s**2 + 6.25 * s + 1)), (4, PLANT)])
def test_unstable_loop_has_margins(gain, plant):
    metrics, (ratio, degrees, *_) = avr.check([gain, 0], plant).metrics, control.margin(gain * plant)
    assert not metrics.stable
    assert (metrics.phase_margin, metrics.gain_margin) == pytest.approx(
        (degrees, 20 * math.log10(ratio)), abs=0.01
    )
