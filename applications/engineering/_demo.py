"""A small comparison, for `wildtune demo`."""

from pathlib import Path

import wildtune
from wildtune._support import save_figure

from ._catalogue import problem


def demo(folder: Path, seed: int) -> str:
    """Compare the five on two designs, and leave a picture and the report in `folder`."""
    study = wildtune.compare([problem("welded_beam"), problem("spring")], runs=5, max_evals=5_000, seed=seed)
    save_figure(study.plot(), folder / "compare.png")
    study.report(folder / "compare")
    leader = study.ranks()["method"].iloc[0]
    gaps = study.summary().set_index("method").loc[leader, "gap"]
    return (
        f"{leader} ranks first of the five on a welded beam and a spring, "
        f"with median gaps of {gaps.iloc[0]:.1e} and {gaps.iloc[1]:.1e} to the best known designs."
    )
