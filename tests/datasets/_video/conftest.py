import itertools

import pytest

from wildtune.datasets import synthetic_clip


@pytest.fixture(scope="session")
def frames():
    return [frame[100:220, :160].copy() for frame in itertools.islice(synthetic_clip().frames(), 40)]
