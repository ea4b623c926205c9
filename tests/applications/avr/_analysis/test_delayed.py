"""A delay taken exactly: responses against a fine grid, and stability against the argument principle."""

import math

import control
import numpy as np
import pytest
from scipy.signal import lfilter

from wildtune.applications import avr

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]

s = control.tf("s")


def through_delay(late, numerator, denominator, delay, periods, points=2000):
    """The times and the step response of ``numerator / (denominator + late exp(-delay s))``, delayed once."""
    step = delay / points
    filters = [control.c2d(control.tf(each, denominator), step, "tustin") for each in (numerator, late)]
    states, fed_back, pieces = [np.zeros(len(denominator) - 1)] * 2, np.zeros(points), [np.zeros(points)]
    for _ in range(periods - 1):
        (piece, first), (fed_back, second) = (
            lfilter(each.num[0][0], each.den[0][0], 1 - fed_back, zi=state)
            for each, state in zip(filters, states, strict=True)
        )
        states = first, second
        pieces.append(piece)
    return (np.arange(periods * points) + 0.5) * step, np.concatenate(pieces)


def assert_agrees(design, times, voltage):
    assert design.metrics.overshoot == pytest.approx(max(100 * (voltage.max() - 1), 0), abs=0.1)
    assert design.metrics.settling_time == pytest.approx(times[abs(voltage - 1) > 0.02][-1], rel=5e-3)
    assert design.cost == pytest.approx(np.trapezoid(times * abs(1 - voltage), times), rel=5e-3)


@pytest.mark.parametrize(
    ("gains", "plant", "delay"),
    [
        ({"kp": 3, "ki": 1, "kd": 0.6}, 2 / (3 * s + 1), 0.5),  # the response jumps once in every period
        ({"kp": 3, "ki": 1, "kd": 0.6, "tf": 0.02}, 2 / (3 * s + 1), 0.5),
        ({"kp": 3, "ki": 1, "kd": 0.6, "tf": 0.02, "b": 0.5, "c": 0}, 2 / (3 * s + 1), 0.5),
        ({"kp": 0.3, "ki": 0.25}, 1 / (0.05 * s + 1), 3),
        ({"kp": 0.4, "ki": 0.5}, s**0, 1),
        ({"kp": 0.6, "ki": 0.1, "kd": 0.2}, 1 / s, 1),
        ({"kp": 2, "ki": 0.4, "kd": 0.2}, 1 / (s - 1), 0.3),
        ({"kp": 0.05, "ki": 0.3}, 25 / (s**2 + 2 * s + 25), 2),
    ],
)
def test_linear_response(gains, plant, delay):
    kp, ki, kd, tf, b, c = (gains.get(name, name in "bc") for name in ("kp", "ki", "kd", "tf", "b", "c"))
    paths = [
        np.convolve([p * tf + d, p + ki * tf, ki], plant.num[0][0]) for p, d in ((kp, kd), (b * kp, c * kd))
    ]
    denominator = np.trim_zeros(np.convolve([tf, 1, 0], plant.den[0][0]), "f")
    design = avr.check(gains, plant, delay=delay, horizon=30 * delay)
    assert_agrees(design, *through_delay(*paths, denominator, delay, 30, 1000))


@pytest.mark.parametrize(
    ("step", "limits"), [(1, (-2, 2)), (1, (0, 0.7)), (-0.5, (-0.6, 9)), (1, (-999, 999))]
)
def test_response_through_the_limits(step, limits):
    gains, delay, tick = {"kp": 3, "ki": 1, "kd": 0.6, "tf": 0.1}, 0.5, 2e-4
    voltages, integral, lagged, waiting = [0.0], 0.0, 0.0, [0.0] * round(delay / tick)
    for index in range(round(15 / tick)):
        error = step - voltages[-1]
        demand = 3 * error + integral + 6 * (error - lagged)
        waiting.append(min(max(demand, limits[0]), limits[1]))
        integral += tick * error * (demand < limits[1] if error > 0 else demand > limits[0])
        lagged += tick * (error - lagged) / 0.1
        voltages.append(voltages[-1] + tick * (2 * waiting[index] - voltages[-1]) / 3)
    design = avr.check(gains, 2 / (3 * s + 1), delay=delay, horizon=15, step=step, limits=limits)
    assert_agrees(design, tick * np.arange(len(voltages)), np.array(voltages) / step)


def swept(loop, delay):
    """The number of closed-loop poles on the right, by the argument principle, and the sensitivity's peak."""
    above, below = loop.num[0][0], loop.den[0][0]
    near = [abs(pole) + abs(pole.real) * np.linspace(-60, 60, 4001) for pole in loop.poles() if pole.imag > 0]
    points = 1j * np.sort(
        abs(np.concatenate([np.linspace(0, 150, 60_001), np.geomspace(1e-4, 1e6, 9000), *near]))
    )
    characteristic = np.polyval(below, points) + np.polyval(above, points) * np.exp(-delay * points)
    phase = np.unwrap(np.angle(characteristic))
    count = (len(below) - 1) / 2 - (phase[-1] - phase[0]) / math.pi
    assert count == pytest.approx(round(count), abs=0.1)
    return round(count), abs(np.polyval(below, points) / characteristic).max()


def resonant_loop(rng):
    speed, plant = rng.uniform(3, 40), 1 / ((rng.uniform(0.5, 3) * s + 1) * (rng.uniform(0.02, 1) * s + 1))
    notch = (s / (speed * rng.uniform(0.4, 2))) ** 2 + 1e-4 * s + 1 if rng.random() < 0.6 else 1
    plant *= notch / ((s / speed) ** 2 + 2 * 10 ** rng.uniform(-3.6, -1.6) * s / speed + 1)
    return rng.uniform([0.1, 0.05, 0], [0.8, 0.3, 0.1]), plant, rng.uniform(0.2, 2.5)


def assert_stability_agrees(gains, plant, delay):
    metrics = avr.check(gains, plant, delay=delay).metrics
    on_the_right, peak = swept(control.tf([gains[2], *gains[:2]], [1, 0]) * plant, delay)
    assert metrics.stable == (on_the_right == 0)
    assert not metrics.stable or metrics.ms == pytest.approx(peak, rel=0.01)
    return metrics.stable


def test_resonance_far_beyond_the_delays_reach():
    plant = (0.04 * s**2 + 0.0001 * s + 1.1) / (s**2 + 0.03 * s + 254.9) * 0.25 / (s**2 + s + 0.25)
    assert assert_stability_agrees([60, 83, 0.3], plant, 1)


def test_stability_of_random_resonant_plants():
    verdicts = [assert_stability_agrees(*resonant_loop(np.random.default_rng(seed))) for seed in range(30)]
    assert 3 < sum(verdicts) < 27
