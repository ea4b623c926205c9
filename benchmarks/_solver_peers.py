"""Prints a peer's CPU microseconds for each evaluation. It runs in the peer's own environment."""

import sys
import time

DIMENSION, POPULATION = 30, 50


class Sphere:
    """A pygmo problem."""

    def fitness(self, x):
        return [((x - 1) ** 2).sum()]

    def batch_fitness(self, flat):
        return ((flat.reshape(-1, DIMENSION) - 1) ** 2).sum(axis=1)

    def get_bounds(self):
        return [-5] * DIMENSION, [5] * DIMENSION


def pygmo_pso():
    import pygmo

    swarm = pygmo.pso_gen(gen=1000, seed=0)
    swarm.set_bfe(pygmo.bfe(pygmo.member_bfe()))
    start = time.process_time()
    population = pygmo.algorithm(swarm).evolve(pygmo.population(Sphere(), POPULATION, seed=0))
    return (time.process_time() - start) / population.problem.get_fevals()


def mealpy_de():
    import mealpy

    problem = {
        "obj_func": lambda x: ((x - 1) ** 2).sum(),
        "bounds": mealpy.FloatVar(*Sphere().get_bounds()),
        "minmax": "min",
        "log_to": None,
    }
    model = mealpy.DE.OriginalDE(epoch=200, pop_size=POPULATION)
    start = time.process_time()
    model.solve(problem, seed=0)
    return (time.process_time() - start) / model.nfe_counter


if __name__ == "__main__":
    peer = {"pygmo": pygmo_pso, "mealpy": mealpy_de}[sys.argv[1]]
    print(1e6 * min(peer() for _ in range(5)))
