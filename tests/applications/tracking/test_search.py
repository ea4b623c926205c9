import numpy as np
import pytest

from wildtune.applications.tracking._search import Search

FIVE = ["sfs", "cuttlefish", "paddy", "caterpillar", "cat-swarm"]
PEAK = np.array([0.4, -0.3, 0.2, 0.1, -0.5])


def closeness(points):
    return -((points - PEAK) ** 2).sum(axis=1)


@pytest.mark.parametrize("budget", [1, 20, 300])
@pytest.mark.parametrize("method", [*FIVE, "random", "sfs:paper"])
def test_a_search_spends_its_budget_starts_at_zero_and_returns_its_best(method, budget):
    tried = []
    best = Search(method, budget, 0).anywhere(lambda x: tried.extend(x.copy()) or closeness(x), 5)
    assert len(tried) == budget and not tried[0].any() and np.abs(tried).max() <= 1
    assert closeness(best[None]) == closeness(np.array(tried)).max()


@pytest.mark.parametrize("method", FIVE)
def test_each_optimizer_comes_nearer_than_random_search(method):
    searches = Search(method, None, 0), Search("random", None, 0)
    own, baseline = (
        closeness(np.array([each.anywhere(closeness, 5) for _ in range(9)])) for each in searches
    )
    assert np.median(own) > np.median(baseline)
