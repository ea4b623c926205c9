"""Machines on load, against values from a second implementation and against PSS/E's traces."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq, least_squares

from wildtune.applications import avr
from wildtune.applications.avr._model import OperatingPoint
from wildtune.applications.avr._tuning import judge

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]

MACHINE = """
amplifier.time_constant = 0.02
sensor.time_constant = 0.02
machine = {xd = 1.8, xq = 1.7, xd_prime = 0.3, td0_prime = 6.5, h = 3.5, d = 0, frequency = 50}
present = {kp = 100, ki = 20}
"""
POINT = {"grid_reactance": 0.5, "power": 0.9, "reactive_power": 0.2}
LINE, BUS_VOLTAGE = (
    0.04837 + 0.22214j,
    0.9514,
)  # as the unit of PSS/E's three-bus case sees them after the trip


def assert_mode(design, field_voltage, damping, hertz):
    assert design.operating_points[0].field_voltage == pytest.approx(field_voltage, abs=1e-3)
    assert design.metrics.damping == pytest.approx(damping, abs=0.02)
    assert design.metrics.mode_frequency == pytest.approx(hertz, abs=1e-3)


@pytest.fixture
def machine(tmp_path):
    (path := tmp_path / "machine.toml").write_text(MACHINE)
    return path


def test_gains_that_suit_open_circuit_swing_on_load(machine):
    assert avr.check(plant=machine).success
    design = avr.check(plant=machine, **POINT)
    assert_mode(design, 2.115, -6.36, 1.106)
    assert not design.success and not design.metrics.stable and "unstable on load" in design.message


def test_damping_is_the_least_of_every_combination(machine):
    design = avr.check(plant=machine, grid_reactance=[0.2, 0.5], power=[0.3, 0.9], reactive_power=0.2)
    assert len(design.operating_points) == 4 and design.operating_points[0].stable
    assert design.metrics.damping == pytest.approx(-6.36, abs=0.02)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"bus": 1, "id": 1, "stabiliser": [0, 10, 0, 0, 0, 0]}, (2.327, 0.88, 1.094)),
        ({"bus": 1, "id": 1}, (2.327, 12.99, 1.098)),
        ({"bus": 7}, (2.174, 0.31, 1.189)),
        ({"bus": 7, "stabiliser": [10, 10, 0.2, 0.05, 0.2, 0.05]}, (2.174, 20.67, 1.267)),
        ({"bus": 4, "grid_reactance": 0.4, "power": 0.8, "reactive_power": 0}, (1.465, 6.29, 1.279)),
    ],
)
def test_known_modes(data, options, expected):
    assert_mode(avr.check(plant=data / "avr/dyr/kinds.dyr", **POINT | options), *expected)


def at(case, voltage, reactive_power, line):
    design = avr.check(plant=case, bus=102)
    point = OperatingPoint(line.imag, 1.0, reactive_power, line.real, voltage)
    return judge(design._task.but(points=(point,)), design.gains).operating_points[0]


def after_the_trip(case, voltage):
    reactive_power = brentq(lambda q: abs(voltage - LINE * complex(1, -q) / voltage) - BUS_VOLTAGE, -1, 1)
    return at(case, voltage, reactive_power, LINE)


def ringing(times, values):
    """The damping and frequency of the swing that best fits a trace from 3 to 9 s, over a smooth drift."""
    times, values = times[abs(times - 6) < 3] - 6, values[abs(times - 6) < 3]

    def residuals(pole):
        wave = np.exp(complex(*pole) * times)
        columns = np.column_stack([wave.real, wave.imag, np.vander(times, 7)])
        return 1e4 * (columns @ np.linalg.lstsq(columns, values)[0] - values)

    pole = complex(*least_squares(residuals, [-0.5, 7]).x)
    return -100 * pole.real / abs(pole), pole.imag / (2 * math.pi)


def test_field_voltage_is_psses_before_and_after_the_trip(data):
    case, trace = data / "avr/psse/sexs.dyr", np.loadtxt(data / "avr/psse/sexs.csv", delimiter=",")
    assert at(case, trace[0, 1], -0.0325, LINE).field_voltage == pytest.approx(trace[0, 6], abs=2e-4)
    assert after_the_trip(case, trace[-1, 1]).field_voltage == pytest.approx(trace[-1, 6], abs=3e-3)


@pytest.mark.parametrize(("name", "swing", "voltage"), [("sexs", 2, 1), ("esac1a", 1, 2), ("ieeest", 2, 2)])
def test_machine_rings_as_in_psse(data, tmp_path, name, swing, voltage):
    """PSS/E holds the mechanical power, not the torque, which adds the power to the damping constant."""
    trace, text = (
        np.loadtxt(data / f"avr/psse/{name}.csv", delimiter=","),
        (data / f"avr/psse/{name}.dyr").read_text(),
    )
    (case := tmp_path / "case.dyr").write_text(text.replace("6.1750      0.50000E-01", "6.175 1.05"))
    damping, hertz = ringing(trace[:, 0], trace[:, swing])
    mode = after_the_trip(case, trace[-1, voltage])
    assert mode.damping == pytest.approx(damping, abs=0.4)
    assert mode.mode_frequency == pytest.approx(hertz, rel=0.01)
