"""A step size that follows success, as in Rechenberg's one-fifth rule."""

import math
from dataclasses import dataclass


@dataclass
class StepSize:
    """A factor that grows when more than the `wanted` share of trials succeed, and shrinks when fewer do.

    Unless it is `adaptive`, it keeps its first value.
    """

    adaptive: bool
    wanted: float
    least: float
    most: float
    speed: float = 0.125
    value: float = 1.0

    def adapt(self, success: float) -> None:
        """Take the share of the last trials that succeeded."""
        if self.adaptive:
            grown = self.value * math.exp(self.speed * min(success / self.wanted - 1, 2))
            self.value = min(max(grown, self.least), self.most)
