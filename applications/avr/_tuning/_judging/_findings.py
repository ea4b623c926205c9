"""What a screening finds wrong with each unit of a case."""

import math
from dataclasses import dataclass, field

from wildtune._support import FilePath

from ..._model import Case, Gains, Skipped
from ._cautions import POORLY_DAMPED, harm_on_load
from ._records import Assessment, Metrics

RINGS, SLOW = 15.0, 5.0  # percent of overshoot, and seconds to settle
FINDINGS = {
    "unstable": "unstable",
    "swings": f"damped by less than {POORLY_DAMPED:g}% on load",
    "rings": f"overshooting by more than {RINGS:g}%",
    "slow": f"taking more than {SLOW:g} s to settle",
    "fails": "failing a specification",
}


@dataclass(frozen=True)
class UnitResult:
    """One unit of a case. If it was retuned, `present` holds the figures of the settings that it had."""

    bus: int
    id: str
    exciter: str
    design: Assessment = field(repr=False)
    present: Assessment | None = field(default=None, repr=False)

    @property
    def gains(self) -> Gains:
        return self.design.gains

    @property
    def metrics(self) -> Metrics:
        return self.design.metrics

    @property
    def findings(self) -> tuple[str, ...]:
        """Any of "unstable", "swings", "rings", "slow" and "fails"."""
        if not self.metrics.stable:
            return ("unstable",)
        found = [name for name, ratio in _ratios(self.design).items() if ratio > 1]
        return (*found, *["fails"] * (not self.design.success))

    @property
    def severity(self) -> tuple[bool, bool, float]:
        """Greater for a worse unit."""
        return not self.metrics.stable, not self.design.success, max(_ratios(self.design).values())


@dataclass(frozen=True, kw_only=True)
class CaseResult:
    """The units of a ``.dyr`` file, as `avr.Screening` describes them."""

    path: FilePath
    units: tuple[UnitResult, ...] = field(repr=False)
    skipped: tuple[Skipped, ...] = field(repr=False)
    seed: int | None = None
    _case: Case = field(repr=False, compare=False)

    @property
    def success(self) -> bool:
        """Whether there are units, and each is stable and meets every specification."""
        return bool(self.units) and all(unit.design.success for unit in self.units)

    @property
    def message(self) -> str:
        counts = {text: sum(name in unit.findings for unit in self.units) for name, text in FINDINGS.items()}
        counts["at risk on load"] = sum(bool(harm_on_load(unit.design)) for unit in self.units)
        found = (
            ", ".join(f"{count:,} {text}" for text, count in counts.items() if count)
            or "nothing was found wrong"
        )
        retuned = (
            "" if self.seed is None else f", and {sum(bool(unit.present) for unit in self.units):,} retuned"
        )
        skipped = f" {len(self.skipped):,} could not be judged." if self.skipped else ""
        total = len(self.units) + len(self.skipped)
        return f"{len(self.units):,} of {total:,} units were judged{retuned}: {found}.{skipped}"


def worst_step(design: Assessment, metric: str) -> float:
    """Of the linear model and the steps through the limits."""
    return float(design._figures[metric].max())


def _ratios(design: Assessment) -> dict[str, float]:
    ratios = {
        "swings": 2 - design.metrics.damping / POORLY_DAMPED,
        "rings": worst_step(design, "overshoot") / RINGS,
        "slow": worst_step(design, "settling_time") / SLOW,
    }
    return {name: 0.0 if math.isnan(ratio) else ratio for name, ratio in ratios.items()}
