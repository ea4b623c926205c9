"""The linear kernel against python-control, and on the loops that trip python-control."""

import math

import control
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.linalg import matrix_balance

from wildtune import InputError
from wildtune.applications import avr
from wildtune.applications.avr._model._polynomials import roots

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

s = control.tf("s")
PLANT, SENSOR = 10 / ((0.1 * s + 1) * (0.4 * s + 1) * (s + 1)), 1 / (0.01 * s + 1)
PID = (0.657, 0.5389, 0.2458)


def balanced(system):
    """Without this, python-control's response of a stiff system drifts from its final value."""
    matrix, (scale, _) = matrix_balance(system.A, permute=False, separate=True)
    return control.ss(matrix, system.B / scale[:, None], system.C * scale, system.D)


def step_on_fine_grid(system, end, points=4001):
    """Three grids, each a thirtieth as long as the last, so that a stiff system is resolved too."""
    system = balanced(control.ss(system))
    grids = [np.linspace(0, end / 30**power, points) for power in range(3)]
    times, first = np.unique(np.concatenate(grids), return_index=True)
    return times, np.concatenate([control.step_response(system, grid).outputs for grid in grids])[first]


def first_crossing(times, values, level):
    row = np.argmax(values >= level)
    return np.interp(level, values[row - 1 : row + 1], times[row - 1 : row + 1]) if row else 0.0


def assert_step_agrees(metrics, times, values, final):
    values = values / final
    outside = np.flatnonzero(abs(values - 1) > 0.02)[-1]
    rise = first_crossing(times, values, 0.9) - first_crossing(times, values, 0.1)
    assert metrics.overshoot == pytest.approx(max(100 * (values.max() - 1), 0), rel=2e-3, abs=0.01)
    assert metrics.rise_time == pytest.approx(rise, rel=2e-3)
    assert times[outside] * 0.998 <= metrics.settling_time <= times[outside + 1] * 1.002
    assert metrics.steady_state_error == pytest.approx(abs(1 - final), abs=1e-9)


def assert_margins_agree(metrics, loop, delay=0.0):
    """Against a dense sweep of python-control's frequency response."""
    frequencies = np.geomspace(1e-5, 1e7, 60_000)
    response = loop(1j * frequencies) * np.exp(-1j * frequencies * delay)
    assert metrics.ms == pytest.approx(abs(1 / (1 + response)).max(), rel=2e-3)
    crossovers = response[np.flatnonzero(np.diff(abs(response) > 1))]
    assert abs(metrics.phase_margin) == pytest.approx(
        abs(np.angle(-crossovers, deg=True)).min(initial=np.inf), abs=0.2
    )
    reversals = response[np.flatnonzero(np.diff(response.imag > 0))]
    margin = abs(20 * np.log10(abs(reversals[reversals.real < 0]))).min(initial=np.inf)
    assert min(abs(metrics.gain_margin), 100) == pytest.approx(min(margin, 100), abs=0.05)


def random_loop(rng):
    """A PID on a stable plant with lags over five decades: repeated, resonant or non-minimum-phase."""
    lags = [10 ** rng.uniform(-0.5, 0.5), *10 ** rng.uniform(-5, 0.5, rng.integers(1, 4))]
    plant = control.tf(10 ** rng.uniform(-2, 2.3), 1)
    for lag in lags + lags[: rng.choice([0, 0, 1, 2])]:
        plant /= lag * s + 1
    if rng.random() < 0.3:
        speed = 10 ** rng.uniform(0, 1.5)
        plant /= (s / speed) ** 2 + 2 * rng.uniform(0.1, 0.9) * s / speed + 1
    if rng.random() < 0.5:
        plant *= 1 + rng.choice([-1, 1]) * 10 ** rng.uniform(-2, 0) * s
    kp = 10 ** rng.uniform(-0.7, 0.7) / plant.dcgain()
    gains = {"kp": kp, "ki": kp / (sum(lags) * rng.uniform(0.5, 3)), "kd": kp * rng.uniform(0, 0.3)}
    return gains | {"tf": 10 ** rng.uniform(-3, -1)}, plant, 1 / (10 ** rng.uniform(-3, -1) * s + 1)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_random_plants_agree_with_python_control(seed):
    gains, plant, sensor = random_loop(np.random.default_rng(seed))
    controller = gains["kp"] + gains["ki"] / s + gains["kd"] * s / (1 + gains["tf"] * s)
    closed = control.feedback(controller * plant, sensor)
    design = avr.check(gains, plant, sensor)
    assert design.metrics.stable == (closed.poles().real.max() < 0)
    if not design.metrics.stable:
        return
    times, values = step_on_fine_grid(closed, max(8 / -closed.poles().real.max(), design.horizon))
    assert_step_agrees(design.metrics, times, values, 1)
    assert_margins_agree(design.metrics, controller * plant * sensor)
    within = np.append(times[times < design.horizon], design.horizon)
    error = abs(1 - np.interp(within, times, values))
    assert design.cost == pytest.approx(np.trapezoid(within * error, within), rel=2e-3)


@pytest.mark.parametrize(
    ("criterion", "timed", "power"), [("itae", 1, 1), ("itse", 1, 2), ("iae", 0, 1), ("ise", 0, 2)]
)
@pytest.mark.slow
def test_criteria_with_a_load_disturbance(criterion, timed, power):
    design = avr.check(
        {"kp": 1, "ki": 0.7, "kd": 0.3, "tf": 0.02}, criterion=criterion, horizon=3, disturbance_weight=0.3
    )
    controller, times = design.controller, np.linspace(0, 3, 3001)
    voltage, load, effort = (
        control.step_response(control.feedback(forward, back), times).outputs
        for forward, back in (
            (controller * PLANT, SENSOR),
            (PLANT, controller * SENSOR),
            (controller, PLANT * SENSOR),
        )
    )
    integrand = times**timed * (abs(1 - voltage) ** power + 0.3 * abs(load) ** power)
    assert design.cost == pytest.approx(np.trapezoid(integrand, times), rel=1e-4)
    assert design.metrics.disturbance_peak == pytest.approx(abs(load).max(), rel=1e-4)
    assert design.metrics.peak_effort == pytest.approx(abs(effort).max(), rel=1e-4)


def test_fractional_controller_follows_its_powers_of_s():
    design = avr.check({"kp": 1, "ki": 0.7, "kd": 0.3, "lambda": 1.2, "mu": 1.15})
    points = 1j * np.geomspace(0.5, 200, 40)
    assert design.controller(points) == pytest.approx(1 + 0.7 / points**1.2 + 0.3 * points**1.15, rel=0.03)
    assert_margins_agree(design.metrics, design.controller * PLANT * SENSOR)


def test_fractional_controller_of_whole_orders_is_a_pid():
    assert avr.check([*PID, 1, 1], controller="fopid").cost == pytest.approx(avr.check(PID).cost, rel=2e-2)


@pytest.mark.parametrize("damping", [1e-2, 1e-3, 1e-6])
def test_loop_that_rings_on(damping):
    metrics = avr.check([1, 0], 1 / (s * (s + 2 * damping)), horizon=10).metrics
    assert metrics.overshoot == pytest.approx(100 * math.exp(-math.pi * damping), rel=1e-4)
    assert metrics.settling_time == pytest.approx(math.log(50) / damping, rel=0.02)


@given(st.lists(st.floats(-6, 6), min_size=1, max_size=12))
@pytest.mark.slow
def test_roots_decades_apart(exponents):
    assume(len(exponents) == 1 or np.diff(np.sort(exponents)).min() > 0.05)
    expected = -np.sort(10 ** np.array(exponents))
    assert sorted(roots(np.poly(expected)), key=abs) == pytest.approx(expected, rel=1e-6)


@pytest.mark.slow
class TestTraps:
    def test_no_integral_gain(self):
        metrics = avr.check([1, 0, 0.2]).metrics
        assert_step_agrees(
            metrics, *step_on_fine_grid(control.feedback((1 + 0.2 * s) * PLANT, SENSOR), 6), 10 / 11
        )

    @pytest.mark.parametrize("inner", [1 / (s + 1), 1 / (s * (s + 2)), 3 / (s - 1), 1 / s**2 * (s + 0.3)])
    def test_plant_written_with_common_factors(self, inner):
        written, reduced = inner / (1 + inner * SENSOR), control.feedback(inner, SENSOR)
        expected = vars(avr.check([0.3, 0.2], reduced).metrics)
        assert expected["stable"]
        assert vars(avr.check([0.3, 0.2], written).metrics) == pytest.approx(expected, rel=1e-4, nan_ok=True)

    def test_unstable_loop(self):
        design = avr.check([2, 2, 0])
        assert "unstable" in design.message
        assert not design.success and not design.metrics.stable
        assert math.isnan(design.metrics.overshoot) and math.isnan(design.metrics.steady_state_error)

    def test_loop_on_the_edge_is_not_stable(self):
        assert not avr.check([8, 0], 1 / (s + 1) ** 3).metrics.stable

    def test_horizon_shorter_than_the_rise(self):
        with pytest.raises(InputError, match=r"horizon of 0\.05 s is shorter than the rise"):
            avr.check(PID, horizon=0.05)

    @pytest.mark.parametrize("lag", [1e-6, 1, 1e4])
    def test_rise_time_at_any_time_scale(self, lag):
        metrics = avr.check([1, 1 / lag], 1 / (lag * s + 1)).metrics
        assert metrics.rise_time == pytest.approx(lag * math.log(9), rel=1e-5)
        assert metrics.settling_time == pytest.approx(lag * math.log(50), rel=1e-5)

    @pytest.mark.parametrize("use", [{"sample_time": 0.01}, {"max_effort": 10}, {"step": 0.05}])
    def test_ideal_pid_where_it_must_be_proper(self, use):
        with pytest.raises(InputError, match="a derivative filter is needed"):
            avr.check(PID, **use)
        with pytest.raises(InputError, match="a derivative filter is needed"):
            avr.tune(controller="pid", **use)

    def test_sampling_at_a_tenth_of_a_millisecond(self):
        assert avr.check([*PID, 0.01], controller="pidf", sample_time=1e-4).discrete.stable

    @pytest.mark.parametrize("delay", [1e-6, 0.01, 0.15])
    def test_delay(self, delay):
        design = avr.check(PID, delay=delay)
        assert_margins_agree(design.metrics, design.controller * PLANT * SENSOR, delay)
        late = control.tf(*control.pade(delay, 4 if delay > 1e-3 else 1))
        closed = control.feedback(design.controller * PLANT * late, SENSOR)
        assert_step_agrees(design.metrics, *step_on_fine_grid(closed, 8), 1)

    def test_delay_limits_the_gain_exactly(self):
        # An integrator with a delay of 1 s is stable below a gain of pi / 2.
        assert [
            avr.check([math.pi / 2 * factor, 0], 1 / s, delay=1).success for factor in (0.999, 1.001)
        ] == [True, False]

    @pytest.mark.parametrize(
        ("plant", "gains"),
        [
            (-PLANT, [-gain for gain in PID]),
            (-0.5 / (s + 1) ** 2, (1, 0)),  # settles below zero
            (1 / (s * (s + 1)), (2, 0.5, 1)),
            (1 / (s + 1) ** 6, (0.9, 0.25, 1.3)),
            (1 / (s * (s + 2)), (1, 0)),  # a double pole in the closed loop
            ((s + 3) / (s + 1), (0.5, 4)),
            ((1 - s) / (s + 1), (0.2, 0.3)),
            (3 / ((s - 1) * (0.1 * s + 1)), (2, 1, 0.1)),
        ],
    )
    def test_awkward_plants(self, plant, gains):
        design = avr.check(gains, plant)
        closed = control.feedback(design.controller * plant)
        assert_step_agrees(design.metrics, *step_on_fine_grid(closed, 60), closed.dcgain())


@pytest.mark.parametrize(
    "plant", [PLANT, 50 * (1 - 0.01 * s) / ((1e-5 * s + 1) * (0.01 * s + 1) * (100 * s + 1) * s)]
)
def test_state_space_and_transfer_function_agree(plant):
    gains = [gain / 10 for gain in (0.2, 0.0001, 2)]
    expected = pytest.approx(vars(avr.check(gains, plant).metrics), rel=1e-4, nan_ok=True)
    assert vars(avr.check(gains, control.ss(plant)).metrics) == expected
