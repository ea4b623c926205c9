"""Fit a pendulum to synthetic readings. Each trial is a simulation, so a journal keeps them all."""

import numpy as np
from scipy.integrate import odeint

import wildtune

TIMES = np.linspace(0, 5, 50)
simulations = 0


def swing(length, damping):
    def slope(state, _):
        angle, speed = state
        return speed, -9.81 / length * np.sin(angle) - damping * speed

    return odeint(slope, [1.0, 0.0], TIMES)[:, 0]


readings = swing(0.8, 0.3) + np.random.default_rng(0).normal(0, 0.01, len(TIMES))


def misfit(x):
    global simulations
    simulations += 1
    return np.mean((swing(*x) - readings) ** 2)


for attempt in ("The first call", "The same call again"):
    simulations = 0
    result = wildtune.minimize(misfit, [(0.1, 3), (0, 2)], max_evals=300, seed=0, journal="pendulum.jsonl")
    length, damping = result.x
    print(f"{attempt} ran {simulations} simulations: length {length:.3f} m, damping {damping:.3f}/s")
