"""A correction of synthetic gaze, for `wildtune demo`."""

from pathlib import Path

from wildtune.datasets import synthetic_gaze

from ._fit import fit
from ._geometry import Screen


def demo(folder: Path, seed: int) -> str:
    """Fit two eyes, and leave the correction and its picture in `folder`."""
    screen = Screen(pixels=(1920, 1080), mm=(528, 297), distance_mm=650)
    correction = fit(synthetic_gaze(), screen=screen, seed=seed)
    correction.save(folder / "gaze.json")
    correction.plot(folder / "gaze.png")
    pixels, degrees = correction.error(), correction.error(units="degrees")
    return (
        f"Synthetic gaze, at targets left out of the fit: the error falls from {pixels.before:.0f} to "
        f"{pixels.after:.0f} pixels ({degrees.before:.2f} to {degrees.after:.2f} degrees)."
    )
