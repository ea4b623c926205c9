"""A diagram whose settings are left open, to be linearised for a batch of them at once."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from wildtune._support import Array

from ._kernel import linearise
from ._signals import Diagram, Signal, Value
from ._tape import PAST_INPUT, Tape, record


class Linearised(NamedTuple):
    """State-space models, one for each row of settings. The inputs are the step and the load."""

    a: Array
    b: Array
    c: Array
    d: Array
    tape: Tape
    rests: Array  # the tape's values at rest
    settled: np.ndarray  # whether a rest was found; if not, the matrices are zero

    @property
    def outputs(self) -> Array:
        """Their values at rest."""
        return self.rests[:, self.tape.outputs]


class System:
    """`draw` makes the diagram from settings by name; `outputs` name the signals of interest."""

    def __init__(self, draw: Callable[[Mapping[str, Value]], Diagram], outputs: Sequence[str]) -> None:
        self._draw, self._outputs = draw, outputs
        self._tapes: dict[tuple[object, ...], Tape] = {}
        self._last: dict[tuple[object, ...], Linearised] = {}

    def linearised(self, names: Sequence[str], settings: Array) -> Linearised:
        """A setting that is zero in every row removes its block."""
        if (key := (*names, settings.tobytes())) not in self._last:  # a design is asked about many times
            self._last = {key: self._linearised(names, settings)}
        return self._last[key]

    def _linearised(self, names: Sequence[str], settings: Array) -> Linearised:
        used = [bool(column.any()) for column in settings.T]
        if (tape := self._tapes.get(key := (*names, *used))) is None:
            signals = [Signal() for _ in names]
            given = {
                name: signal if use else 0.0 for name, signal, use in zip(names, signals, used, strict=True)
            }
            tape = self._tapes[key] = record(self._draw(given), signals, self._outputs)
        states, moving, unknowns = tape.states, len(tape.rates), len(tape.rests)
        rests = tape.values[None].repeat(len(settings), axis=0)
        models = np.full((len(settings), moving + len(tape.outputs), unknowns + PAST_INPUT), np.nan)
        linearise(tape, np.ascontiguousarray(settings), rests, models)
        settled = np.isfinite(models).all(axis=(1, 2))
        models[~settled] = 0
        rates, outputs = models[:, :states], models[:, moving:]
        matrices = rates[..., :states], rates[..., unknowns:], outputs[..., :states], outputs[..., unknowns:]
        return Linearised(*matrices, tape, rests, settled)
