"""Units through their limits and on load, against their differential equations written out for SciPy."""

import cmath
import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import approx_fprime, fsolve

from wildtune.applications import avr

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]

TIMES = np.linspace(0, 10, 2001)
SOFT = 1e-5  # the width of the ramp that stands for a switch, so that the integrator can slide along it


class Blocks:
    """Named states and their rates. A state that is not given is 1."""

    def __init__(self, states, limited):
        self.states, self.rates, self.limited = states, {}, limited

    def __getitem__(self, name):
        return self.states.get(name, 1.0)

    def clip(self, value, low, high):
        return min(max(value, low), high) if self.limited else value

    def integrate(self, name, rate, low=-math.inf, high=math.inf, beside=0):
        room = high - self[name] - beside if rate > 0 else self[name] + beside - low
        self.rates[name] = rate * self.clip(room / SOFT, 0, 1) if self.limited else rate
        return self[name]

    def lag(self, name, value, time, *limits):
        return self.integrate(name, (value - self[name]) / time, *limits) if time else value

    def lead_lag(self, name, value, lead, time):
        return value * lead / time + (1 - lead / time) * self.lag(name, value, time) if time else value

    def rate(self, name, value, gain, time):
        return gain / time * (value - self.lag(name, value, time)) if time else 0

    def second_order(self, name, value, above, below):
        """``(1 + above[0] s + above[1] s^2) / (1 + below[0] s + below[1] s^2)``"""
        slope = self[f"{name}'"]
        bend = (value - self.integrate(name, slope) - below[0] * slope) / below[1]
        return self[name] + above[0] * self.integrate(f"{name}'", bend) + above[1] * bend


def saturation(e, e1, se1, e2, se2):
    first, second = math.sqrt(e1 * se1), math.sqrt(e2 * se2)
    return max(first + (second - first) * (e - e1) / (e2 - e1), 0) ** 2


def rectified(voltage, drop):
    load = drop / voltage if voltage > 0 else 1
    return voltage * (
        1 - 0.577 * load
        if load <= 0.433
        else math.sqrt(0.75 - load**2)
        if load <= 0.75
        else max(1.732 * (1 - load), 0)
    )


def machine(x, p, grid):
    """Voltage and current as d + jq, and the field current. `grid` is X, P and the bus voltage."""
    salient, current = p.model == "GENSAL", 0j
    gd, gq = (p.X2 - p.XL) / (p.XD1 - p.XL), (p.X2 - p.XL) / (p.XQ1 - p.XL)
    flux = 1j * (gd * x["eq"] + (1 - gd) * x["kd"])
    if grid:
        flux += x["kq"] if salient else gq * x["ed"] + (1 - gq) * x["kq"]
        current = (flux - 1j * cmath.rect(grid[2], -x["angle"])) / (1j * (p.X2 + grid[0]))
    voltage, level = flux - 1j * p.X2 * current, x["eq"] if salient else abs(flux)
    share = saturation(level, 1, p.S10, 1.2, p.S12) / level
    if p.model == "GENROE":
        share = p.S10 * level ** math.log(p.S12 / p.S10, 1.2)
    d = x["eq"] - x["kd"] - (p.XD1 - p.XL) * current.real
    x.integrate("kd", d / p.TD2)
    ifd = x["eq"] + (p.XD - p.XD1) * (current.real + (1 - gd) * d / (p.XD1 - p.XL))
    if grid and salient:
        x.lag("kq", (p.XQ - p.X2) * current.imag, p.TQ2)
    elif grid:
        q = x["ed"] - x["kq"] + (p.XQ1 - p.XL) * current.imag
        x.integrate("kq", q / p.TQ2)
        drive = (p.XQ - p.XQ1) * (current.imag - (1 - gq) * q / (p.XQ1 - p.XL))
        x.lag("ed", drive - share * flux.real * (p.XQ - p.XL) / (p.XD - p.XL), p.TQ1)
    if grid:
        x.integrate("angle", 120 * math.pi * x["w"])
        x.integrate("w", (grid[1] - (voltage * current.conjugate()).real - p.D * x["w"]) / (2 * p.H))
    return voltage, current, ifd + share * (x["eq"] if salient else flux.imag)


def static_exciter(x, p, error, voltage, current, ifd):
    if p.model in ("SEXS", "SCRX"):
        output = x.lag("efd", p.K * x.lead_lag("lead", error, p.TATB * p.TB, p.TB), p.TE, p.EMIN, p.EMAX)
        return output * abs(voltage) if p.model == "SCRX" else output
    if p.model in ("EXST1", "ESST1A"):
        efd = x.clip(x["va"], abs(voltage) * p.VRMIN, abs(voltage) * p.VRMAX - p.KC * ifd)
        error = x.clip(error - x.rate("vf", efd, p.KF, p.TF), p.VIMIN, p.VIMAX)
        led = x.lead_lag("lead1", x.lead_lag("lead", error, p.TC, p.TB), p.TC1, p.TB1)
        x.lag("va", p.KA * led, p.TA, *((p.VAMIN, p.VAMAX) if p.VAMAX else ()))
        return efd
    turned = cmath.rect(p.KP, math.radians(p.THETAP))
    vb = min(rectified(abs(turned * voltage + 1j * (p.KI + turned * p.XL) * current), p.KC * ifd), p.VBMAX)
    if p.model == "ESST3A":
        vr = x.lag("vr", p.KA * x.lead_lag("lead", error, p.TC, p.TB), p.TA, p.VRMIN, p.VRMAX)
        return vb * x.lag("vm", p.KM * (vr - min(p.KG * vb * x["vm"], p.VGMAX)), p.TM, p.VMMIN, p.VMMAX)
    demand = p.KPR * error + x.integrate("outer", p.KIR * error, p.VRMIN, p.VRMAX, p.KPR * error)
    vr = x.lag("vr", x.clip(demand, p.VRMIN, p.VRMAX), p.TA)
    efd = vb * (p.KPM * vr + x["inner"]) / (1 + vb * p.KPM * p.KG)
    x.integrate("inner", p.KIM * (vr - p.KG * efd))
    return efd


def rotating_exciter(x, p, error, ifd):
    efd = rectified(x["ve"], p.KC * ifd) if p.KC else x["ve"]
    vfe = p.KE * x["ve"] + saturation(x["ve"], p.E1, p.SE1, p.E2, p.SE2) + p.KD * ifd
    if p.KPR:
        demand = p.KPR * error + x.integrate("sum", p.KIR * error) + x.rate("slope", error, p.KDR, p.TDR)
    else:
        error -= x.rate("vf", vfe if "AC" in p.model else efd, p.KF, p.TF)
        demand = x.lead_lag("lead", error, p.TC, p.TB)
    vr = x.lag("va", p.KA * demand, p.TA, p.VAMIN or p.VRMIN, p.VAMAX or p.VRMAX)
    vr = x.clip(p.KB * (vr - p.KH * vfe) if p.KB else vr, p.VRMIN, p.VRMAX)
    x.integrate("ve", (vr - vfe) / p.TE, 0)
    return efd


def stabiliser(x, p, power):
    if p.model == "IEEEST":
        signal = x.second_order("f", x["w"] if p.MODE == 1 else power, (p.A5, p.A6), (p.A1, p.A2))
        signal = p.KS * x.rate("wash", x.lag("f2", signal, p.A3), p.T5, p.T6)
    else:
        speed = x.lag("t6", x.rate("w2", x.rate("w1", x["w"], p.TW1, p.TW1), p.TW2, p.TW2), p.T6)
        power = p.KS2 * x.lag("t7", x.rate("w3", power, p.TW3, p.TW3), p.T7)
        signal = speed + p.KS3 * power
        for stage in range(int(p.N)):  # of M = 2 lags each
            signal = x.second_order(f"ramp{stage}", signal, (p.T8, 0), (2 * p.T9, p.T9**2))
        signal = p.KS1 * (signal - power)
    return x.lead_lag("t4", x.lead_lag("t2", signal, p.T1, p.T2), p.T3, p.T4)


class Equations:
    """A unit, with its states and reference at rest."""

    def __init__(self, unit, point=None):
        self.unit = unit
        self.grid = point and (*point[:2], abs(1 - 1j * point[0] * complex(point[1], -point[2])))
        self.names = list(self.run({}, 1.0)[0])
        start = [{"w": 0, "vm": 0.3, "kq": 0.6, "ed": 0.5}.get(name, 1.0) for name in self.names]

        def residuals(unknowns):
            rates, voltage, _ = self.run(dict(zip(self.names, unknowns, strict=False)), unknowns[-1])
            return [*rates.values(), voltage - 1]

        *self.rest, self.reference = fsolve(residuals, [*start, 1.0], xtol=1e-11)
        assert residuals([*self.rest, self.reference]) == pytest.approx([0] * (len(start) + 1), abs=1e-6)

    def run(self, states, reference, limited=False):
        """The rates, the terminal voltage and the field voltage."""
        x, p = Blocks(states, limited), self.unit.exciter
        voltage, current, ifd = machine(x, self.unit.machine, self.grid)
        error = reference - x.lag("sensed", abs(voltage), p.TR)
        if self.unit.stabiliser:
            error += stabiliser(x, self.unit.stabiliser, (voltage * current.conjugate()).real)
        efd = (
            rotating_exciter(x, p, error, ifd) if p.KE else static_exciter(x, p, error, voltage, current, ifd)
        )
        x.integrate("eq", (efd - ifd) / self.unit.machine.TD1)
        return x.rates, abs(voltage), efd

    def at(self, values, step=0):
        return self.run(dict(zip(self.names, values, strict=True)), self.reference + step, bool(step))

    def rates(self, values, step=0):
        return list(self.at(values, step)[0].values())


@pytest.mark.parametrize(
    "exciter",
    ["SEXS", "SCRX", "EXST1", "ESST1A", "ESST3A", "ESST4B", "EXDC2", "IEEET1", "ESAC1A", "EXAC2", "AC8B"],
)
@pytest.mark.parametrize("step", [0.05, -0.15])
def test_step_through_the_limits(unit, exciter, step):
    equations = Equations(made := unit(exciter))
    solution = solve_ivp(
        lambda _, values: equations.rates(values.tolist(), step), (0, 100), equations.rest, "LSODA",
        [*TIMES, 100], rtol=1e-7, atol=1e-9,
    )  # fmt: skip
    *voltage, final = (np.array([equations.at(row)[1] for row in solution.y.T.tolist()]) - 1) / step
    voltage, design = np.array(voltage), avr.check(plant=made.path, bus=1, step=step)
    assert design.cost == pytest.approx(np.trapezoid(TIMES * abs(1 - voltage), TIMES), rel=5e-3)
    assert design.metrics.overshoot == pytest.approx(max(100 * (voltage.max() / final - 1), 0), abs=0.05)
    assert design.metrics.settling_time == pytest.approx(TIMES[abs(voltage / final - 1) > 0.02][-1], abs=0.02)


@pytest.mark.parametrize(
    ("records", "point"),
    [
        (("SEXS",), (0.4, 0.9, 0.1)),
        (("SCRX", "GENSAL"), (0.3, 0.8, -0.2)),
        (("EXST1", "GENROE"), (0.6, 0.95, 0.3)),
        (("ESST4B",), (0.5, 0.85, 0.2)),
        (("ESST3A",), (0.3, 0.7, 0.3)),
        (("ESAC1A",), (0.5, 0.9, 0)),
        (("AC8B", "GENSAL"), (0.2, 0.5, 0.4)),
        (("ESST1A", "GENROU", "IEEEST"), (0.5, 0.9, 0.2)),
        (("EXST1", "GENROU", "IEEEST MODE=3 KS=-0.1"), (0.4, 0.9, 0)),
        (("ESST4B", "GENROU", "PSS2A"), (0.4, 0.9, 0.1)),
    ],
    ids=str,
)
def test_least_damped_mode_on_load(unit, records, point):
    equations = Equations(made := unit(*records), point)
    poles = np.linalg.eigvals(approx_fprime(equations.rest, equations.rates, 1e-7))
    mode = max(poles[abs(poles.imag / (2 * math.pi) - 1.55) < 1.45], key=lambda pole: pole.real / abs(pole))
    design = avr.check(
        plant=made.path, bus=1, grid_reactance=point[0], power=point[1], reactive_power=point[2]
    )
    assert design.operating_points[0].field_voltage == pytest.approx(
        equations.at(equations.rest)[2], rel=1e-6
    )
    assert design.metrics.damping == pytest.approx(-100 * mode.real / abs(mode), abs=0.01)
    assert design.metrics.mode_frequency == pytest.approx(mode.imag / (2 * math.pi), rel=1e-4)
    assert design.metrics.stable == (poles.real.max() < 0)
    assert abs(design.on_load[0].poles() - mode).min() < 1e-3
