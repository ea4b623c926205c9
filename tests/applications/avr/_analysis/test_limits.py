"""The simulation through limits, against SciPy's integrator on the equations as IEEE 421.5 draws them."""

import dataclasses

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from wildtune import InputError
from wildtune.applications import avr
from wildtune.applications.avr._model import SET_POINT
from wildtune.applications.avr._tuning import response
from wildtune.datasets._avr._built_in import model_text

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]

TIMES = np.linspace(0, 6, 1201)
SOFT = 1e-5  # the width of the ramp that stands for a switch, so that the integrator can slide along it


def fex(load):
    if load <= 0.433:
        return 1 - 0.577 * load
    return np.sqrt(0.75 - load**2) if load <= 0.75 else max(1.732 * (1 - load), 0)


def held(rate, value, low, high):
    return rate * np.clip(((high - value) if rate > 0 else (value - low)) / SOFT, 0, 1)


def solved(rates, start):
    return solve_ivp(rates, TIMES[[0, -1]], start, "LSODA", TIMES, rtol=1e-9, atol=1e-11).y


def ac8b_voltage(gains, step, low=0, high=35, kc=0.55, anti_windup=True):
    kp, ki, kd, tf = gains
    knee = brentq(lambda a: ((6.5 - a) / (9 - a)) ** 2 - 6.5 * 0.3 / (9 * 3), 0, 6.5)

    def drawn(ve, voltage):
        return ve + 27 * (max(ve - knee, 0) / (9 - knee)) ** 2 + 1.1 * voltage

    def rates(_, state):
        voltage, sensed, ve, integral, lagged = state
        error = 1 + step - sensed
        demand = kp * error + integral + kd * (error - lagged) / tf
        return [
            ((ve * fex(kc * voltage / ve) if ve > 0 else 0) - voltage) / 6,
            (voltage - sensed) / 0.02,
            held((np.clip(demand, low, high) - drawn(ve, voltage)) / 1.2, ve, 0, np.inf),
            held(ki * error, demand, low, high) if anti_windup else ki * error,
            (error - lagged) / tf,
        ]

    ve = brentq(lambda ve: ve * fex(kc / ve) - 1, 0.1, 10)
    return (solved(rates, [1, 1, ve, drawn(ve, 1), 0])[0] - 1) / step


def standard_voltage(gains, step, low, high):
    kp, ki, kd, tf = gains

    def rates(_, state):
        voltage, sensed, field, regulator, integral, lagged = state
        error = step - sensed
        demand = 10 * (kp * error + integral + kd * (error - lagged) / tf)
        return [
            field - voltage,
            (voltage - sensed) / 0.01,
            (regulator - field) / 0.4,
            held((demand - regulator) / 0.1, regulator, low, high),
            held(ki * error, demand, low, high),
            (error - lagged) / tf,
        ]

    return solved(rates, np.zeros(6))[0] / step


def assert_agrees(design, voltage):
    assert response(design, SET_POINT, TIMES) == pytest.approx(voltage, abs=5e-4)
    assert design.cost == pytest.approx(np.trapezoid(TIMES * abs(1 - voltage), TIMES), rel=2e-3)
    assert design.metrics.overshoot == pytest.approx(max(100 * (voltage.max() - 1), 0), abs=0.05)


def check(gains, plant=None, **options):
    return avr.check(gains, plant, controller="pidf", horizon=6, **options)


@pytest.fixture
def ac8b_with(tmp_path):
    def write(old, new):
        (path := tmp_path / "model.toml").write_text(model_text("ac8b").replace(old, new))
        return path

    return write


@pytest.mark.parametrize(
    ("gains", "step"),
    [
        ((80, 5, 10, 0.02), 0.05),
        ((80, 5, 10, 0.1), -0.1),
        ((80, 40, 30, 0.02), 0.6),  # deep into saturation
        ((200, 300, 60, 0.001), 0.3),
    ],
)
def test_brushless_exciter_agrees_with_solve_ivp(gains, step):
    assert_agrees(check(gains, "ac8b", step=step), ac8b_voltage(gains, step))


def test_exciter_voltage_stops_at_zero():
    gains = (80, 20, 10, 0.02)
    assert_agrees(check(gains, "ac8b", step=-0.4, limits=(-30, 35)), ac8b_voltage(gains, -0.4, low=-30))


@pytest.mark.parametrize("kc", [0.1, 1.2, 2.5])
def test_each_mode_of_the_rectifier(ac8b_with, kc):
    gains = (120, 40, 30, 0.02)
    design = check(gains, ac8b_with("kc = 0.55", f"kc = {kc}"), step=0.1)
    assert_agrees(design, ac8b_voltage(gains, 0.1, kc=kc))


def test_integrator_winds_up_when_told_to(ac8b_with):
    gains = (80, 40, 30, 0.02)
    wound = check(gains, ac8b_with("anti_windup = true", "anti_windup = false"), step=0.6)
    assert_agrees(wound, ac8b_voltage(gains, 0.6, anti_windup=False))
    assert wound.metrics.overshoot > check(gains, "ac8b", step=0.6).metrics.overshoot + 5


@pytest.mark.parametrize(
    ("gains", "step", "limits"),
    [
        ((0.7, 0.5, 0.2, 0.01), 1, (-5, 5)),
        ((0.3, 0.9, 0.1, 0.05), 1, (0, 1.3)),  # the integrator slides along the ceiling
        ((1.5, 1, 0.4, 1e-5), -0.5, (-2, 1)),
    ],
)
def test_amplifier_lag_does_not_wind_up(gains, step, limits):
    assert_agrees(check(gains, step=step, limits=limits), standard_voltage(gains, step, *limits))


@pytest.mark.parametrize(
    ("plant", "gains", "delay"),
    [
        ("ac8b", {"kp": 80, "ki": 5, "kd": 10, "tf": 0.02}, 0),
        ("ac8b", {"kp": 20, "ki": 0}, 0.03),
        ("standard", {"kp": 0.7, "ki": 0.5, "kd": 0.2, "lambda": 1.05, "mu": 1.1}, 0),
        ("standard", {"kp": 2.8, "ki": 1.9, "kd": 1, "kd2": 0.07, "tf": 0.01}, 0.005),
    ],
)
def test_small_step_is_the_linear_response(plant, gains, delay):
    linear, small = (avr.check(gains, plant, delay=delay, step=step) for step in (None, 1e-6))
    assert small.cost == pytest.approx(linear.cost, rel=1e-3)
    expected = pytest.approx(dataclasses.asdict(linear.metrics), rel=1e-3, abs=1e-6, nan_ok=True)
    assert dataclasses.asdict(small.metrics) == expected


def test_tuning_through_the_limits_beats_the_linear_design_there():
    options = {"criterion": "iae", "controller": "pidf", "max_evals": 500, "seed": 0}
    linear, limited = (avr.tune("ac8b", step=step, **options) for step in (None, 0.05))
    assert limited.success
    assert limited.cost < 0.8 * avr.check(linear.gains, "ac8b", criterion="iae", step=0.05).cost


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"step": 8}, "after the step takes a regulator output of .* 5% is 0.05"),
        ({"step": 0.05, "limits": (0, 1)}, "before the step"),
        ({"step": -2}, "leaves no voltage"),
        ({"step": 0}, "step cannot be zero"),
    ],
)
def test_step_out_of_reach_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        avr.check(plant="ac8b", **options)


def test_loop_that_hunts_between_its_limits_is_no_success(ac8b_with):
    path = ac8b_with("anti_windup = true", "anti_windup = false")
    gains = {"kp": 185, "ki": 900, "kd": 40, "tf": 0.01}
    assert avr.check(gains, path).metrics.stable
    design = avr.check(gains, path, step=0.3, limits=(0, 6))
    assert not design.success
    assert "does not settle" in design.message
