"""Each exciter's linear model on open circuit, against one that is linearised by hand in python-control.

The equations are followed backwards: every signal is written per unit of field voltage, which needs no loop
to be solved.
"""

import math
from types import SimpleNamespace

import control
import numpy as np
import pytest
from scipy.optimize import brentq

from wildtune.applications import avr

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]

s = control.tf("s")
ONE = s**0
FREQUENCIES = 1j * np.geomspace(1e-2, 300, 25)


def lag(time):
    return 1 / (1 + time * s)


def lead_lag(lead, time):
    return (1 + lead * s) * lag(time) if time else ONE


def rate(gain, time):
    return gain * s * lag(time) if time else 0


def slope(function, x):
    return (function(x + 1e-6) - function(x - 1e-6)) / 2e-6


def saturation(e1, se1, e2, se2):
    """SE(E) E, whose square root is a straight line."""
    if not (e2 and se2):
        return lambda _: 0.0
    line = np.polyfit([e1, e2], np.sqrt([e1 * se1, e2 * se2]), 1)
    return lambda voltage: max(np.polyval(line, voltage), 0) ** 2


def rectified(voltage, drop):
    load = drop / voltage
    return voltage * (1 - 0.577 * load if load <= 0.433 else math.sqrt(max(0.75 - load**2, 0)))


def machine(p):
    """Terminal voltage and field current per field voltage, and the field voltage at rest."""
    share = (p.X2 - p.XL) / (p.XD1 - p.XL)
    flux, damper = share + (1 - share) * lag(p.TD2), p.TD2 * s * lag(p.TD2)
    steepness = slope(saturation(1, p.S10, 1.2, p.S12), 1)
    if p.model == "GENROE":
        steepness = p.S10 * (1 + math.log(p.S12 / p.S10, 1.2))
    current = 1 + (p.XD - p.XD1) * (1 - share) / (p.XD1 - p.XL) * damper
    current += steepness * (1 if p.model == "GENSAL" else flux)
    field = p.TD1 * s + current
    return SimpleNamespace(V=flux / field, IFD=current / field, rest=1 + p.S10)


def rotating(p, m, kc):
    """The exciter's field current and the regulator's output, then that output at rest."""
    drawn, ve = (
        saturation(p.E1, p.SE1, p.E2, p.SE2),
        brentq(lambda ve: rectified(ve, kc * m.rest) - m.rest, 0.5, 9),
    )
    ke = p.KE
    if not ke and p.model in DC:
        ke = ((p.VRMAX or p.SE2 * p.E2) / 10 - drawn(ve)) / ve
    by_current = slope(lambda ifd: rectified(ve, kc * ifd), m.rest)
    change = (1 - by_current * m.IFD) / slope(lambda ve: rectified(ve, kc * m.rest), ve)
    vfe = (ke + slope(drawn, ve)) * change + p.KD * m.IFD
    return vfe, p.TE * s * change + vfe, ke * ve + drawn(ve) + p.KD * m.rest


def before_source(p, m, product=ONE, at_rest=None):
    """The signal that gives `product` when it multiplies the compound source."""
    source, ceiling = rectified(p.KP, p.KC * m.rest), p.VBMAX or math.inf
    change = slope(lambda v: rectified(p.KP * v, p.KC * m.rest), 1) * m.V
    change += slope(lambda ifd: rectified(p.KP, p.KC * ifd), m.rest) * m.IFD
    return (
        product / ceiling if source > ceiling else (product - (at_rest or m.rest) / source * change) / source
    )


def pid(p):
    return p.KPR + (p.KIR / s if p.KIR else 0) + rate(p.KDR, p.TDR)


def amplifier(p):
    return p.KA * lag(p.TA) * lead_lag(p.TC, p.TB) * lead_lag(p.TC1, p.TB1)


DC = ("ESDC1A", "ESDC2A", "IEEEX1", "EXDC1", "EXDC2", "IEEET1", "IEEET2")


def static_error(p, m):
    match p.model:
        case "SEXS" | "SCRX":
            bridge = 1 - m.rest * m.V if p.model == "SCRX" and not p.CSWITCH else 1
            return bridge / (p.K * lead_lag(p.TATB * p.TB, p.TB) * lag(p.TE))
        case "EXST1" | "ESST1A":
            return 1 / amplifier(p) + rate(p.KF, p.TF)
        case "ESST4B":
            inner = p.KPM + (p.KIM / s if p.KIM else 0)
            return (before_source(p, m) / inner + p.KG) / (pid(p) * lag(p.TA))
        case "ESST3A":
            return (before_source(p, m) / (p.KM * lag(p.TM)) + p.KG) / amplifier(p)
        case "EXPIC1":
            _, drive, at_rest = rotating(p, m, 0) if p.TE else (None, ONE, m.rest)
            output = before_source(p, m, drive, at_rest) if p.KP or p.KI else drive
            forward = p.KA * (p.TA1 + 1 / s) * lag(p.TA2) * lead_lag(p.TA3, p.TA4)
            return output * (1 / forward + rate(p.KF, p.TF1) * lag(p.TF2))


def rotating_error(p, m):
    vfe, vr, at_rest = rotating(p, m, p.KC)
    match p.model:
        case "IEEET2":
            return vr * (1 / amplifier(p) + rate(p.KF, p.TF1) * lag(p.TF2))
        case name if name in DC:
            return vr / amplifier(p) + rate(p.KF, p.TF)
        case "EXAC1" | "ESAC1A":
            return vr / amplifier(p) + rate(p.KF, p.TF) * vfe
        case "EXAC2":
            return (vr / p.KB + p.KH * vfe) / amplifier(p) + rate(p.KF, p.TF) * vfe
        case "ESAC6A":
            limiter = p.KH * lead_lag(p.TJ, p.TH) * vfe if at_rest > p.VFELIM else 0
            return (vr + limiter) / (p.KA * lead_lag(p.TK, p.TA) * lead_lag(p.TC, p.TB))
        case "ESAC8B" | "AC8B":
            return vr / (p.KA * lag(p.TA) * pid(p))
        case "AC7B":
            inner = ((vr - at_rest * m.V) / p.KP if p.KP else vr) / (p.KPA + (p.KIA / s if p.KIA else 0))
            return (inner + p.KF1 + p.KF2 * vfe) / pid(p) + rate(p.KF3, p.TF3) * vfe


def assert_agrees(unit):
    m, design = machine(unit.machine), avr.check(plant=unit.path, bus=1)
    error = static_error(unit.exciter, m)
    error = rotating_error(unit.exciter, m) if error is None else error
    forward, sensor = m.V(FREQUENCIES) / error(FREQUENCIES), lag(unit.exciter.TR)(FREQUENCIES)
    assert design.closed_loop(FREQUENCIES) == pytest.approx(forward / (1 + forward * sensor), rel=1e-5)
    assert design.controller(FREQUENCIES) == pytest.approx(1 / error(FREQUENCIES), rel=1e-5)
    assert design.metrics.stable == (design.closed_loop.poles().real.max() < 0)
    return design, lambda point: m.V(point) / error(point) * lag(unit.exciter.TR)(point)


@pytest.mark.parametrize(
    "exciter",
    [
        *("SEXS", "SCRX", "EXST1", "ESST1A", "ESST4B", "ESST3A", "EXPIC1", *DC),
        *("EXAC1", "ESAC1A", "EXAC2", "ESAC6A", "ESAC8B", "AC8B", "AC7B"),
    ],
)
def test_linear_model_and_its_figures(unit, exciter):
    design, open_loop = assert_agrees(unit(exciter))
    metrics, times = design.metrics, np.linspace(0, 12, 1201)
    voltage = control.step_response(design.closed_loop, times).outputs / design.closed_loop.dcgain()
    assert metrics.overshoot == pytest.approx(max(100 * (voltage.max() - 1), 0), abs=0.02)
    assert metrics.settling_time == pytest.approx(times[abs(voltage - 1) > 0.02][-1], abs=0.011)
    at_crossover = open_loop(1j * metrics.gain_crossover)
    assert -at_crossover == pytest.approx(np.exp(1j * np.radians(metrics.phase_margin)), abs=1e-4)


@pytest.mark.parametrize(
    "exciter",
    [
        "SEXS TE=0", "SEXS TB=0", "SEXS TB=0 TE=0", "SEXS TATB=0", "SEXS TATB=1",
        "SCRX TE=0", "SCRX CSWITCH=1",
        "EXST1 TA=0", "EXST1 TA=0 TB=0 TR=0", "EXST1 TF=0", "EXST1 KF=0", "EXST1 TC=0",
        "ESST1A TA=0 TB1=0", "ESST1A TA=0 TB=0 TB1=0 KF=0",
        "ESST4B TA=0", "ESST4B KIM=0 KG=0", "ESST4B KIR=0", "ESST4B KPM=0", "ESST4B VBMAX=4", "ESST4B KC=2.5",
        "ESST3A TM=0", "ESST3A TM=0 TA=0 TB=0", "ESST3A KG=0 KA=2",
        "EXPIC1 TE=0", "EXPIC1 TE=0 TA2=0 TA4=0 TF2=0", "EXPIC1 KP=0 KI=0", "EXPIC1 TA1=0",
        "EXDC2 TA=0 TB=0", "EXDC2 TE=0", "ESDC1A KE=0", "ESDC1A KE=0 VRMAX=0", "IEEEX1 KE=-0.05",
        "IEEET1 TA=0", "IEEET1 KE=0", "IEEET1 E1=2.6 SE1=.4 E2=1.4 SE2=.05", "IEEET1 SE1=0 E1=1",
        "IEEET1 E2=0", "IEEET2 TA=0 TF2=0", "IEEET2 TF1=0 KA=10",
        "ESAC1A TA=0 TB=0", "EXAC1 KC=1.5", "EXAC1 KC=0 KD=0", "EXAC1 TE=0", "EXAC2 TA=0 KH=0",
        "ESAC6A TA=0 KA=40", "ESAC6A VFELIM=2.2 KH=3", "ESAC8B TDR=0", "ESAC8B KIR=0 TA=0", "AC8B KDR=0 TA=0",
        "AC7B KP=0", "AC7B KIA=0 KF3=0", "AC7B KIR=0 KDR=0",
    ],
)  # fmt: skip
def test_zeros_algebraic_loops_and_odd_values(unit, exciter):
    assert_agrees(unit(exciter))


@pytest.mark.parametrize(
    "machine",
    [
        "GENROE", "GENSAL", "GENROU S10=0 S12=0", "GENROU S10=1.2 S12=2", "GENROU X2=.29", "GENROU X2=.12",
        "GENROU TD2=0", "GENSAL X2=.34",
    ],
)  # fmt: skip
def test_machines(unit, machine):
    assert_agrees(unit("EXAC1", machine))
