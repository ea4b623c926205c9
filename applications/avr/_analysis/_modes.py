"""The modes of a machine on load."""

import math

import numpy as np

from wildtune._support import Array

from .._model import Linearised, Roots

SWINGS = (0.1, 3.0)  # Hz: the band of the electromechanical modes


def poles_on_load(models: Linearised) -> Roots:
    """A row for each model. They are infinite where no state of rest has a positive field voltage."""
    poles = np.linalg.eigvals(models.a).astype(complex)
    poles[~models.settled | (models.outputs[:, 1] < 0)] = math.inf
    return poles


def least_damped(poles: Roots, band: tuple[float, float] = SWINGS) -> tuple[Array, Array]:
    """Each row's least damping in percent within the `band`, and that mode's frequency.

    A row without a mode there gives its least damped faster one, or else 100 and NaN.
    """
    hertz = poles.imag / (2 * math.pi)
    swings = (hertz >= band[0]) & (hertz <= band[1])
    swings |= (hertz > band[1]) & ~swings.any(axis=1, keepdims=True)
    damping = -100 * np.divide(poles.real, abs(poles), out=np.full(poles.shape, -1.0), where=swings)
    least = np.arange(len(poles)), damping.argmin(axis=1)
    return damping[least], np.where(swings[least], hertz[least], np.nan)
