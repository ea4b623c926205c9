"""A tuning of the standard model, for `wildtune demo`."""

from pathlib import Path

from ._api import tune
from ._tuning import compared


def demo(folder: Path, seed: int) -> str:
    """Tune to the default specifications, and leave the step response in `folder`."""
    design = tune(seed=seed)
    design.report(folder / "avr.png")
    gains = ", ".join(f"{name} {value:g}" for name, value in design.gains.items())
    earlier, tuned = compared(design)["no controller"].metrics, design.metrics
    return (
        f"PID gains {gains} cut overshoot from {earlier.overshoot:.0f}% to {tuned.overshoot:.0f}% "
        f"and settling from {earlier.settling_time:.1f} s to {tuned.settling_time:.2f} s."
    )
