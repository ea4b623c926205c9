import cloudpickle
import numpy as np
import pandas as pd
import pytest
from scipy.cluster.vq import kmeans2, vq

import wildtune
from wildtune.applications.learning import Clustering
from wildtune.applications.learning._catalogue import catalogue


@pytest.fixture(scope="module")
def points():
    """Three synthetic groups that overlap."""
    rng = np.random.default_rng(1)
    return np.vstack([rng.normal(center, 1, (40, 2)) for center in [(0, 0), (3, 0), (1, 3)]])


def best_kmeans(points, clusters, starts=20):
    """SciPy's lowest mean squared distance."""
    runs = [kmeans2(points, clusters, iter=30, minit="++", seed=seed) for seed in range(starts)]
    return min(((points - centers[labels]) ** 2).sum(axis=1).mean() for centers, labels in runs)


def test_the_objective_and_labels_are_scipys_quantization(points):
    problem = Clustering(points, clusters=4)
    x = points[:4].ravel() + 0.1
    labels, distances = vq(points, points[:4] + 0.1)
    assert problem(x) == pytest.approx((distances**2).mean())
    assert problem.labels(x).tolist() == labels.tolist()
    assert problem.labels(x, points[[3, 1]] + 0.1).tolist() == [3, 1]


@pytest.mark.parametrize("method", ["auto", "sfs", "cuttlefish", "paddy", "caterpillar", "cat-swarm"])
def test_each_method_does_as_well_as_kmeans(points, method):
    target = best_kmeans(points, 3) * (1 + 1e-3)
    result = wildtune.minimize(
        Clustering(points, clusters=3), method=method, max_evals=20_000, target=target, seed=0
    )
    assert result.fun <= target


@pytest.mark.parametrize("name", catalogue()["clustering"])
def test_a_suite_problems_best_known_is_the_best_of_kmeans(name):
    problem = cloudpickle.loads(cloudpickle.dumps(catalogue()["clustering"][name]()))
    assert problem.name == name
    assert problem.best_known == pytest.approx(best_kmeans(problem._points, problem._shape[0]))


def test_a_constant_feature_and_a_far_offset_change_nothing():
    frame = pd.DataFrame({"time": 1e9 + np.array([0, 1, 10, 11]), "site": 7})
    problem = Clustering(frame, clusters=2)
    result = wildtune.minimize(problem, method="sfs", max_evals=3000, seed=0)
    assert result.fun == pytest.approx(0.25, abs=1e-4)
    assert problem.centers(result.x)[:, 1].tolist() == [7, 7]


def test_later_changes_to_the_array_do_not_reach_the_problem():
    values = np.array([0.0, 2.0])
    problem = Clustering(values, clusters=1)
    values[:] = 9
    assert problem([1]) == 1


@pytest.mark.parametrize(
    ("values", "clusters", "message"),
    [
        ([], 1, "a row for each sample"),
        (np.ones((2, 2, 2)), 1, "a row for each sample"),
        ([[1, 2], [3]], 1, "rows of one length"),
        (["a", "b"], 1, "real numbers"),
        ([1j, 2], 1, "complex"),
        ([[1, 2], [3, np.nan]], 1, "row 1, column 1"),
        (np.ma.masked_equal([1, -999], -999), 1, "row 1, column 0"),
        ([1, 2], 3, "at least as many points"),
        ([1, 2], 0, "at least 1"),
        (np.ones((200, 100)), 200, "20,000 variables"),
        (np.ones(10_000), 5000, "use a sample"),
    ],
)
def test_bad_points_are_refused(values, clusters, message):
    with pytest.raises(wildtune.InputError, match=message):
        Clustering(values, clusters=clusters)


def test_a_solution_or_points_of_another_shape_are_refused(points):
    problem = Clustering(points, clusters=2)
    with pytest.raises(wildtune.InputError, match="4 variables"):
        problem.centers([1, 2])
    with pytest.raises(wildtune.InputError, match=r"shape \(n, 2\)"):
        problem.labels([0, 0, 1, 1], np.ones((5, 3)))
