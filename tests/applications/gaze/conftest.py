import pytest

from wildtune.applications.gaze import _fit

SEARCH = _fit._search


@pytest.fixture(autouse=True)
def direct_search(monkeypatch):
    """The cost is convex, so most tests take its minimum from reweighted least squares, which is quicker."""
    monkeypatch.setattr(_fit, "_search", lambda cost, **_: cost.reweighted())


@pytest.fixture
def real_search(direct_search, monkeypatch):
    """From here on, the optimizers do the fitting."""
    monkeypatch.setattr(_fit, "_search", SEARCH)
