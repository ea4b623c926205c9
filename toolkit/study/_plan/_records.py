"""A study's plan, as plain records."""

from dataclasses import dataclass, field

import numpy as np

from ..._support import Array

_ROUNDED_ZERO = 1e-14  # Ackley's function, for one, is 4e-16 at its optimum
TARGETS = np.logspace(2, -8, 51)  # the gaps by which COCO measures progress


@dataclass(frozen=True)
class Settings:
    """What all runs of a study must share."""

    max_evals: int
    seed: int
    tolerance: float


@dataclass(frozen=True)
class PublishedResult:
    """How many of a method's runs were `feasible`, and their values. None stands for an infeasible run."""

    method: str
    feasible: int
    best: float | None
    median: float | None


@dataclass(frozen=True)
class Published:
    """Other people's `results` on a problem, from so many `runs` of `max_evals`. `source` credits them."""

    source: str
    runs: int
    max_evals: int
    note: str
    results: list[PublishedResult]


@dataclass(frozen=True)
class ProblemInfo:
    """A problem without its code. `source` is the word that named it, or empty for a Python object.

    `log` lists the logarithmic variables, and `choices` has the values of each `Choice` as text.
    """

    name: str
    source: str
    variables: list[str]
    lower: list[float]
    upper: list[float]
    steps: list[float]
    maximize: bool
    best_known: float | None
    published: Published | None = None
    log: list[str] = field(default_factory=list)
    choices: dict[str, list[str]] = field(default_factory=dict)

    def decoded(self, x: Array) -> tuple[float | str, ...]:
        """A stored point, with each choice's value in place of its index."""
        return tuple(
            self.choices[name][int(value)] if name in self.choices else value
            for name, value in zip(self.variables, x.tolist(), strict=False)  # a failed run has no point
        )

    @property
    def sign(self) -> float:
        """The factor that turns a value into one to be minimised."""
        return -1.0 if self.maximize else 1.0


@dataclass(frozen=True)
class MethodInfo:
    """A method without its code. `settings` spells out its parameters.

    `mixed` says that some of its runs were made by an earlier release, with other settings.
    """

    name: str
    source: str
    settings: str
    mixed: bool = False


@dataclass(frozen=True)
class Plan:
    """`versions` has an entry for each set of library versions that the study was run under."""

    settings: Settings
    problems: list[ProblemInfo]
    methods: list[MethodInfo]
    versions: list[dict[str, str]]


@dataclass(frozen=True)
class Goal:
    """The value that gaps on one problem are measured from, and the size of a gap of 1."""

    value: float
    unit: float

    @classmethod
    def known(cls, best: float | None, maximize: bool) -> "Goal | None":
        if best is None:
            return None
        size = abs(best) if abs(best) > _ROUNDED_ZERO else 1.0
        return cls(best, -size if maximize else size)

    def gaps(self, values: Array) -> Array:
        with np.errstate(over="ignore"):
            return (values - self.value) / self.unit
