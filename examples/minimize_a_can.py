"""The least metal for a can of at least 330 ml, whose height comes in steps of 5 mm."""

import numpy as np
from scipy.optimize import NonlinearConstraint

import wildtune


def area(cans):
    radius, height = cans.T
    return 2 * np.pi * radius * (radius + height)


def volume(cans):
    radius, height = cans.T
    return np.pi * radius**2 * height


can = wildtune.Problem(
    area, [(1, 10), (2, 20)], constraints=NonlinearConstraint(volume, 330, np.inf), steps=[0, 0.5], batch=True
)
for method in ("auto", "sfs", "cuttlefish"):
    result = wildtune.minimize(can, method=method, max_evals=2000, seed=0)
    radius, height = result.x
    print(f"{method:>10}: {result.fun:.3f} cm2 with a radius of {radius:.3f} cm and a height of {height} cm")
