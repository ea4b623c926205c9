"""Which optimizer suits a problem of your own? Here: the can that holds a litre with the least metal."""

import numpy as np
from scipy.optimize import NonlinearConstraint

import wildtune


def metal(sizes):
    radius, height = sizes.T
    return 2 * np.pi * radius * (radius + height)


def volume(sizes):
    radius, height = sizes.T
    return np.pi * radius**2 * height


can = wildtune.Problem(
    metal,
    bounds=[(1, 20), (1, 40)],
    constraints=NonlinearConstraint(volume, 1000, np.inf),
    batch=True,
    name="can",
    variables=["radius", "height"],
    best_known=3 * (2 * np.pi * 1000**2) ** (1 / 3),  # by calculus, the height equals the diameter
)

study = wildtune.compare(can, ["auto", "sfs", "paddy", "de", "random"], runs=10, max_evals=1500, seed=0)
print(study)

study.report("can-study")
print("Wrote can-study/report.html")
