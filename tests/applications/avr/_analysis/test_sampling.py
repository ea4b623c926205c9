"""Discrete coefficients and the sampled loop, against python-control."""

import control
import numpy as np
import pytest
from scipy.signal import sosfreqz

from wildtune.applications import avr

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]

s = control.tf("s")
OPEN = 10 / ((0.1 * s + 1) * (0.4 * s + 1) * (s + 1) * (0.01 * s + 1))
PIDF = {"kp": 0.7, "ki": 0.5, "kd": 0.2, "tf": 0.02}


def pole_radius(controller, plant, sample_time, samples_late=0):
    late = control.ss(control.tf([1], [1] + [0] * samples_late, sample_time))
    loop = control.c2d(control.ss(controller), sample_time, "tustin") * control.c2d(
        control.ss(plant), sample_time
    )
    return abs(control.feedback(loop * late).poles()).max()


def test_pi_coefficients_are_the_trapezoid_rule():
    sections = avr.check([0.2, 0.1], sample_time=0.1).discrete.sections
    assert sections == [pytest.approx([0.205, -0.195, 0, 1, -1, 0])]


@pytest.mark.parametrize(
    "gains",
    [
        PIDF,
        {"kp": 0.1, "ki": 0.5, "kd": 0.2, "tf": 0.02},  # complex zeros
        {"kp": 0.5, "ki": 0},
        {"kp": 0, "ki": 0.05},
        {"kp": 2.8, "ki": 1.9, "kd": 1, "kd2": 0.07, "tf": 0.01},
        {"kp": 0.7, "ki": 0.5, "kd": 0.2, "lambda": 1.05, "mu": 1.1},
    ],
)
def test_sections_have_the_controllers_response_at_warped_frequencies(gains):
    design = avr.check(gains, sample_time=0.005)
    angles = np.geomspace(1e-3, 3, 30)
    expected = design.controller(2j / 0.005 * np.tan(angles / 2))
    assert sosfreqz(design.discrete.sections, angles)[1] == pytest.approx(expected, rel=1e-6)
    assert design.discrete.stable


@pytest.mark.parametrize(
    ("sample_time", "samples_late"), [(0.01, 0), (0.2, 0), (0.8, 0), (0.05, 3), (0.1, 4), (0.002, 80)]
)
def test_pole_radius(sample_time, samples_late):
    design = avr.check(PIDF, sample_time=sample_time, delay=samples_late * sample_time)
    expected = pole_radius(design.controller, OPEN, sample_time, samples_late)
    assert design.discrete.pole_radius == pytest.approx(expected, rel=1e-6)
    assert design.success == design.metrics.stable == design.discrete.stable == (expected < 1)


def test_delay_of_part_of_a_sample():
    # y[k+1] = y[k] + 0.7 u[k] + 0.3 u[k-1] for an integrator whose input comes 0.3 samples late
    design = avr.check([1.5, 0], 1 / s, sample_time=1, delay=0.3)
    assert design.discrete.pole_radius == pytest.approx(abs(np.roots([1, 1.5 * 0.7 - 1, 1.5 * 0.3])).max())


@pytest.mark.parametrize("sample_time", [1e-4, 1e-6])
def test_fast_sampling_leaves_a_stable_loop_stable(sample_time):
    design = avr.check(PIDF, sample_time=sample_time)
    slowest = control.feedback(design.controller * OPEN).poles().real.max()
    assert design.discrete.stable
    assert np.log(design.discrete.pole_radius) / sample_time == pytest.approx(slowest, rel=1e-3)


def test_slow_sampling_is_named_as_the_cause():
    assert "unstable when sampled every 0.8 s" in avr.check(PIDF, sample_time=0.8).message


def test_tuning_allows_for_slow_sampling():
    design = avr.tune(sample_time=0.3, max_evals=600, seed=0)
    assert design.success
    assert pole_radius(design.controller, OPEN, 0.3) < 1
