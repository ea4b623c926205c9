"""What each shared part adds to each of the five, and what its paper's own moves add.

Each row takes one thing away. Arguments: the variables, the evaluations, and BBOB's instances.
"""

import sys
from contextlib import ExitStack
from dataclasses import replace
from unittest.mock import patch

import numpy as np
from _common import show
from solver import share_of_targets

from wildtune import optimizers
from wildtune.optimizers import SFS, CatSwarm, _caterpillar, _paddy
from wildtune.study._catalogue import FIVE

PARTS = {
    "learnt axes": {"rotate": False},
    "adaptive steps": {"adaptive": False},
    "momentum": {"momentum": 0},
    "shrinking": {"shrink": False},
}
PARTS["all four"] = {name: value for part in PARTS.values() for name, value in part.items()}


def stay(_method, particles, *_):
    return particles.points


# A move is taken away by options, or else by a stand-in for the function that makes it.
MOVES = {
    "sfs": {
        "diffusion": {"diffusion": 0},
        "update 1": patch.object(SFS, "_update_coordinates", stay),
        "update 2": patch.object(SFS, "_update_points", stay),
    },
    "cuttlefish": {"the factor R": {"r1": 1, "r2": 1}, "the factor V": {"v1": 0, "v2": 0}},
    "paddy": {
        "seeding by fitness": patch.object(
            _paddy, "_relative_fitness", lambda scores: np.full(len(scores), 0.5)
        ),
        "pollination": {"radius": 0},
    },
    "caterpillar": {
        "the fractal dimension (alpha = 1)": patch.object(_caterpillar, "katz_dimension", lambda _: 1.0),
        "the fractal dimension (alpha = 2)": patch.object(_caterpillar, "katz_dimension", lambda _: 2.0),
        "resets": {"reset": 0},
    },
    "cat-swarm": {"the step downhill": patch.object(CatSwarm, "_heading", lambda _, ways, *__: 0 * ways[0])},
}


def cell(name: str, change: object, *trial: object) -> str:
    method = optimizers.get(name)
    with ExitStack() as stack:
        if isinstance(change, dict):
            method = replace(method, **change)
        else:
            stack.enter_context(change)
        return f"{share_of_targets(method, *trial):.2f}"


if __name__ == "__main__":
    dimension, max_evals, *instances = [int(word) for word in sys.argv[1:]] or [10, 20_000, 11]
    trial = dimension, max_evals, instances
    title = (
        f"Share of BBOB's targets: {dimension} variables, {max_evals:,} evaluations, instances {instances}"
    )
    rows = [
        [label, *(cell(name, change, *trial) for name in FIVE)]
        for label, change in {"nothing": {}, **PARTS}.items()
    ]
    show(title, ["without", *FIVE], rows)
    rows = [[name, label, cell(name, move, *trial)] for name in FIVE for label, move in MOVES[name].items()]
    show("The same, without one of the paper's own moves", ["method", "without", "targets"], rows)
