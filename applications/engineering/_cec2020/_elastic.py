"""A truss and a plate, by finite elements. Node `i` moves by entries ``2 i`` and ``2 i + 1`` of a vector."""

from itertools import product
from math import pi, sqrt

import numpy as np

from wildtune._support import Array

from .._design import Design, numbered, total


def rc27() -> Design:
    """The mass of a ten-bar cantilever truss with natural frequencies of at least 7, 15 and 20 Hz (m, kg)."""
    young, density, payload = 6.98e10, 2770, 454
    nodes = 9.144 * np.array([(2, 1), (2, 0), (1, 1), (1, 0), (0, 1), (0, 0)])  # the last two are on the wall
    bars = [(2, 4), (0, 2), (3, 5), (1, 3), (2, 3), (0, 1), (3, 4), (2, 5), (1, 2), (0, 3)]
    lengths, stiffness, mass = np.zeros((10, 1)), np.zeros((10, 8, 8)), np.zeros((10, 8, 8))
    for bar, (start, end) in enumerate(bars):
        ends = np.eye(6)[[start, end], :4]
        lengths[bar] = length = np.linalg.norm(nodes[end] - nodes[start])
        stretch = np.kron(ends[1] - ends[0], (nodes[end] - nodes[start]) / length)
        stiffness[bar] = young / length * np.outer(stretch, stretch)
        mass[bar] = density * length / 6 * np.kron(ends.T @ [[2, 1], [1, 2]] @ ends, np.eye(2))

    def frequencies(x: Array) -> list[Array]:
        areas = x[1:, :, None, None]
        whiten = np.linalg.inv(np.linalg.cholesky(total(areas * mass[:, None]) + payload * np.eye(8)))
        squares = np.linalg.eigvalsh(whiten @ total(areas * stiffness[:, None]) @ whiten.mT)
        return list((2 * pi * np.array([7, 15, 20]) / np.sqrt(squares[:, :3]) - 1).T)

    return numbered(
        [(6.45e-5, 5e-3)] * 10, lambda x: density * total(lengths * x[1:]), 524.4507607, frequencies
    )


def rc33() -> Design:
    """The compliance of a plate of 3 by 10 elements, clamped on a long side, from their densities.

    The competition does not limit the material. Its constraints, that the filtered slopes of the
    compliance are negative, always hold.
    """
    cells = np.array(list(product(range(3), range(10))))  # column, and row from the top
    corners = (11 * cells[:, :1] + cells[:, 1:]) + np.array([0, 11, 12, 1])
    entries = (2 * corners[:, :, None] + np.arange(2)).reshape(30, 8)
    element, clamped = _square_stiffness(young=206e6, poisson=0.3), 22
    load = np.append(np.zeros(65), -10000)
    nearness = np.maximum(1.5 - np.linalg.norm(cells[:, None] - cells, axis=2), 0)

    def compliances(densities: Array) -> Array:
        stiffness = np.zeros((densities.shape[1], 88, 88))
        for own, density in zip(entries, densities, strict=True):
            stiffness[:, own[:, None], own] += density[:, None, None] ** 3 * element
        free = np.linalg.solve(stiffness[:, clamped:, clamped:], load)
        moves = np.pad(free, [(0, 0), (clamped, 0)]).T[entries.T]
        forces = total(element[:, :, None, None] * moves[:, None])
        return densities**3 * total(moves * forces)

    def slopes(x: Array) -> list[Array]:
        filtered = total(nearness[:, :, None] * compliances(x[1:])[:, None]) / nearness.sum(axis=1)[:, None]
        return list(-3 * filtered / x[1:])

    return numbered([(0.001, 1)] * 30, lambda x: total(compliances(x[1:])), 2.639346497, slopes)


def _square_stiffness(young: float, poisson: float) -> Array:
    """A bilinear square element in plane stress, by Gauss's rule with four points."""
    elasticity = (
        young / (1 - poisson**2) * np.array([[1, poisson, 0], [poisson, 1, 0], [0, 0, (1 - poisson) / 2]])
    )
    corner_x, corner_y = np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]])
    stiffness = np.zeros((8, 8))
    for at_x, at_y in product([-1 / sqrt(3), 1 / sqrt(3)], repeat=2):
        strain = np.zeros((3, 8))
        strain[0, 0::2] = strain[2, 1::2] = corner_x * (1 + corner_y * at_y) / 4
        strain[1, 1::2] = strain[2, 0::2] = corner_y * (1 + corner_x * at_x) / 4
        stiffness += strain.T @ elasticity @ strain
    return stiffness
