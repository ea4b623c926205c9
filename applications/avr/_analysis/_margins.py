"""Margins of an open loop, with its delay taken exactly.

The sweep slows down near every pole and zero, so that no resonance falls between two samples.
"""

import cmath
import math

import numpy as np

from wildtune._support import Array, compiled

from .._model import Roots, roots, value_at

OpenLoop = tuple[Array, Array, float]  # numerator, denominator, delay

# Past this phase lag of the delay, in radians, its Padé model fails and the phase spins fast.
# The loop is then taken to point straight at -1, which errs on the safe side.
_SPINNING = 10.0
_GAIN, _IMAGINARY, _NEARNESS = 0, 1, 2


@compiled()
def _response(loop: OpenLoop, frequency: float) -> complex:
    numerator, denominator, delay = loop
    below = value_at(denominator, 1j * frequency)
    response = value_at(numerator, 1j * frequency) / below if below != 0 else 1e100 + 0j
    if delay * frequency > _SPINNING:
        return complex(-abs(response), 0.0)
    return response * cmath.exp(-1j * frequency * delay) if delay else response


@compiled()
def _aspect(response: complex, kind: int) -> float:
    """Zero at a gain crossover, zero at a phase crossover, or greatest where the sensitivity is."""
    if kind == _GAIN:
        return response.real**2 + response.imag**2 - 1
    return response.imag if kind == _IMAGINARY else -((1 + response.real) ** 2 + response.imag**2)


@compiled()
def _zero(loop: OpenLoop, kind: int, low: float, high: float) -> float:
    sign = _aspect(_response(loop, low), kind)
    for _ in range(26):
        middle = (low + high) / 2
        if _aspect(_response(loop, middle), kind) * sign > 0:
            low = middle
        else:
            high = middle
    return (low + high) / 2


@compiled()
def _summit(loop: OpenLoop, kind: int, low: float, high: float) -> float:
    """Golden-section search for the frequency at which an aspect is greatest."""
    inner = low + 0.382 * (high - low)
    best = _aspect(_response(loop, inner), kind)
    for _ in range(20):
        trial = inner + 0.382 * (high - inner)
        value = _aspect(_response(loop, trial), kind)
        if value > best:
            low, inner, best = inner, trial, value
        else:
            low, high = trial, low
    return inner


@compiled()
def _frequencies(loop: OpenLoop, poles: Roots) -> list[float]:
    features = [root for group in (poles, roots(loop[0]), roots(loop[1])) for root in group if root != 0]
    lowest, highest = (math.inf, 0.0) if features else (1.0, 1.0)
    for root in features:
        lowest, highest = min(lowest, abs(root)), max(highest, abs(root))
    frequency, grid = lowest / 100, [0.0]
    while frequency < 100 * highest and len(grid) < 100_000:
        grid.append(frequency)
        nearest = 4 * frequency**2
        for root in features:
            nearest = min(nearest, root.real**2 + (root.imag - frequency) ** 2)
        step = max(0.2 * math.sqrt(nearest), 1e-7 * frequency)
        frequency += min(step, 0.3 / loop[2]) if loop[2] * frequency < _SPINNING else step
    grid.append(1e4 * highest)
    return grid


@compiled()
def _note_gain_crossover(loop: OpenLoop, low: float, high: float, figures: np.record) -> None:
    frequency = _zero(loop, _GAIN, low, high)
    margin = math.degrees(cmath.phase(-_response(loop, frequency)))
    if abs(margin) < abs(figures.phase_margin):
        figures.phase_margin, figures.gain_crossover = margin, frequency


@compiled()
def _note_phase_crossover(response: complex, frequency: float, figures: np.record) -> None:
    if -1e10 < response.real < -1e-10:
        margin = -20 * math.log10(-response.real)
        if abs(margin) < abs(figures.gain_margin):
            figures.gain_margin, figures.phase_crossover = margin, frequency


@compiled()
def measure_margins(loop: OpenLoop, poles: Roots, figures: np.record) -> None:
    """Fill in the margins nearest to instability and Ms. `poles` are the closed loop's."""
    figures.phase_margin = figures.gain_margin = math.inf
    grid = _frequencies(loop, poles)
    responses = [_response(loop, frequency) for frequency in grid]
    nearest = _aspect(responses[0], _NEARNESS)
    _note_phase_crossover(responses[0], 0.0, figures)
    if len(loop[0]) == len(loop[1]):
        _note_phase_crossover(responses[-1], math.inf, figures)
    for index in range(1, len(grid)):
        low, high, before, here = grid[index - 1], grid[index], responses[index - 1], responses[index]
        gain, nearness = _aspect(here, _GAIN), _aspect(here, _NEARNESS)
        nearest = max(nearest, nearness)
        if _aspect(before, _GAIN) * gain < 0 or gain == 0:
            _note_gain_crossover(loop, low, high, figures)
        if loop[2] * high > _SPINNING:
            _note_phase_crossover(here, high, figures)
            if gain >= 0:  # the delay puts a chain of poles this far to the right
                figures.growth = max(figures.growth, math.log(abs(here)) / loop[2])
        elif index > 1 and before.imag * here.imag < 0:
            frequency = _zero(loop, _IMAGINARY, low, high)
            _note_phase_crossover(_response(loop, frequency), frequency, figures)
        if index + 1 < len(grid):
            nearest = max(nearest, _between_samples(loop, grid, responses, index, figures))
    figures.ms = 1 / math.sqrt(-nearest)


@compiled()
def _between_samples(
    loop: OpenLoop, grid: list[float], responses: list[complex], index: int, figures: np.record
) -> float:
    """Look at peaks around a sample: note a gain that only grazes 1, and return the greatest nearness."""
    low, high = grid[index - 1], grid[index + 1]
    before, here, after = responses[index - 1], responses[index], responses[index + 1]
    if max(_aspect(before, _GAIN), _aspect(after, _GAIN), -0.1) < _aspect(here, _GAIN) < 0:
        top = _summit(loop, _GAIN, low, high)
        if _aspect(_response(loop, top), _GAIN) > 0:
            _note_gain_crossover(loop, low, top, figures)
            _note_gain_crossover(loop, top, high, figures)
    if max(_aspect(before, _NEARNESS), _aspect(after, _NEARNESS)) < _aspect(here, _NEARNESS):
        return _aspect(_response(loop, _summit(loop, _NEARNESS, low, high)), _NEARNESS)
    return -math.inf
