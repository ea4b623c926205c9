"""The parts that the optimizers share, each against what it should converge to."""

import numpy as np
import pytest

from wildtune.optimizers import Box
from wildtune.optimizers._parts import AxesSelector, Covariance, Momentum, Population, StepSize, unit_vectors

TURN = np.linalg.qr(np.random.default_rng(0).standard_normal((4, 4)))[0]


def learnt(covariance, lengths, size, rounds):
    rng = np.random.default_rng(0)
    for _ in range(rounds):
        directions = unit_vectors(rng.standard_normal((30, size)))
        covariance.learn(directions, lengths(covariance.shape(directions)))
    return covariance.shape(np.eye(size))


@pytest.mark.parametrize(("turn", "rotate"), [(TURN, True), (np.eye(4), False)])
def test_the_covariance_makes_an_ellipsoid_round(turn, rotate):
    stretch = turn * [1, 10, 100, 1000]
    root = learnt(Covariance(np.ones(4), rotate), lambda steps: ((steps @ stretch) ** 2).sum(axis=1), 4, 150)
    assert np.linalg.cond(root @ stretch) < 3


def test_the_covariance_never_overflows():
    root = learnt(Covariance(np.ones(2), True), lambda steps: -abs(steps[:, 0]), 2, 300)
    assert abs(root).max() == pytest.approx(100)


def test_the_axes_of_a_slanting_cloud_are_found_and_chosen_when_they_pay():
    rng, chosen = np.random.default_rng(0), []
    selector = AxesSelector(Box(np.zeros(4), np.ones(4)), 6, rotate=True)
    for _ in range(100):
        axes = selector.choose(rng.standard_normal((6, 4)) * [1, 10, 100, 1000] @ TURN.T, rng)
        selector.reward(0.0 if axes.into is None else 0.3)
        chosen += [] if axes.into is None else [axes.into]
    assert len(chosen) > 75
    assert abs(TURN.T @ chosen[-1]) == pytest.approx(np.eye(4), abs=0.1)


def test_momentum_reaches_as_many_generations_ahead_as_it_is_told():
    momentum = Momentum(3)
    for generation in range(60):
        momentum.follow(np.array([[generation, 5.0], [generation + 8, 7.0]]))
    x, y = momentum.push(np.zeros((1000, 2)), np.random.default_rng(0)).T
    assert (x.min(), x.mean(), x.max()) == pytest.approx((0, 1.5, 3), abs=0.1)
    assert not y.any()


@pytest.mark.parametrize(("adaptive", "settled"), [(True, 3), (False, 1)])
def test_a_step_size_settles_where_the_wanted_share_succeeds(adaptive, settled):
    step = StepSize(adaptive, wanted=0.25, least=0.1, most=5)
    for _ in range(100):
        step.adapt(1 - step.value / 4)
    assert step.value == pytest.approx(settled)


def test_a_member_with_several_trials_takes_the_best():
    population = Population(np.zeros((2, 1)), np.array([5.0, 5.0]))
    scores = np.array([3.0, 9, 1, 6, 2, 7])
    population.accept_best(scores[:, None], scores, np.arange(6) % 2)
    assert (population.points.ravel().tolist(), population.scores.tolist()) == ([1, 0], [1, 5])


def test_shrinking_drops_the_worst_and_keeps_the_order():
    population = Population(np.arange(5.0)[:, None], np.array([3.0, 9, 1, 6, 2]))
    assert population.shrink(towards=3, by=4).tolist() == population.points.ravel().tolist() == [0, 2, 4]
