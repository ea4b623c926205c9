"""The rotating exciter of IEEE 421.5's AC models, on a generator whose field current is its voltage."""

import math
from typing import NamedTuple

import numpy as np

from wildtune._support import InputError, compiled
from wildtune.datasets import Parameters

from ._polynomials import Fraction
from ._systems import static_gain


class Exciter(NamedTuple):
    """Its constants and its operating point. Saturation draws ``steepness (VE - knee)^2`` above the knee."""

    kd: float = 0.0
    kc: float = 0.0
    knee: float = 0.0
    steepness: float = 0.0
    voltage: float = 0.0
    ve: float = 0.0


@compiled()
def saturation(exciter: Exciter, ve: float) -> float:
    """What saturation takes from the regulator's output, ``SE(VE) VE``."""
    return exciter.steepness * max(ve - exciter.knee, 0.0) ** 2


@compiled()
def rectified(exciter: Exciter, ve: float, voltage: float) -> float:
    """The field voltage, ``VE FEX(KC IFD / VE)``."""
    load = exciter.kc * max(voltage, 0.0)
    if load <= 0.433 * ve:
        return ve - 0.577 * load
    if load <= 0.75 * ve:
        return math.sqrt(0.75 * ve**2 - load**2)
    return max(1.732 * (ve - load), 0.0)


@compiled()
def tangents(exciter: Exciter) -> tuple[float, float, float]:
    """The slope of `saturation` at the operating point, and those of `rectified` by VE and by voltage."""
    ve, load = exciter.ve, exciter.kc * exciter.voltage
    by_ve, by_load = (1.0, 0.577) if load <= 0.433 * ve else (1.732, 1.732)
    if 0.433 * ve < load <= 0.75 * ve:
        field = math.sqrt(0.75 * ve**2 - load**2)
        by_ve, by_load = 0.75 * ve / field, load / field
    return 2 * exciter.steepness * max(ve - exciter.knee, 0.0), by_ve, -by_load * exciter.kc


@compiled()
def beyond_tangents(exciter: Exciter, ve: float, voltage: float) -> tuple[float, float]:
    """What the `tangents` miss of `saturation` and `rectified`, this far from the operating point."""
    slope, by_ve, by_voltage = tangents(exciter)
    drawn = saturation(exciter, exciter.ve + ve) - saturation(exciter, exciter.ve)
    field = rectified(exciter, exciter.ve + ve, exciter.voltage + voltage)
    field -= rectified(exciter, exciter.ve, exciter.voltage)
    return drawn - slope * ve, field - by_ve * ve - by_voltage * voltage


def settle(parameters: Parameters, generator: Fraction, voltage: float) -> Exciter:
    """The exciter in the steady state that holds the terminal `voltage`."""
    if not 0 < static_gain(generator) < math.inf or voltage <= 0:
        raise InputError("a rotating exciter needs a voltage and a generator's gain that are above zero")
    kc = parameters.get("exciter.kc", 0.0)
    field, load = voltage / static_gain(generator), kc * voltage
    ve = field + 0.577 * load
    if load > 0.433 * ve:
        ve = math.hypot(field, load) / math.sqrt(0.75)
    if load > 0.75 * ve:
        ve = field / 1.732 + load
    knee, steepness = _saturation_curve(parameters.get("exciter.saturation"))
    return Exciter(parameters.get("exciter.kd", 0.0), kc, knee, steepness, voltage, ve)


def _saturation_curve(points: tuple[tuple[float, float], ...] | None) -> tuple[float, float]:
    if not points or not points[1][1]:
        return 0.0, 0.0
    (low, at_low), (high, at_high) = points
    ratio = math.sqrt(at_low * low / (at_high * high))
    knee = (low - ratio * high) / (1 - ratio)
    return knee, at_high * high / (high - knee) ** 2


def linearised(exciter: Exciter, winding: Fraction, generator: Fraction) -> Fraction:
    """Terminal voltage per regulator output, for small changes. `winding` is ``gain / (TE s + KE)``."""
    slope, by_ve, by_voltage = tangents(exciter)
    above, below = generator
    saturated, loaded = np.polyadd(winding[1], [slope]), np.polyadd(below, -by_voltage * above)
    denominator = np.polyadd(np.convolve(saturated, loaded), exciter.kd * by_ve * above)
    return winding[0] * by_ve * above, denominator.astype(float)
