import pytest

from wildtune import InputError
from wildtune._support import FileFormat

THIRD = FileFormat("list", [lambda old: {"items": [old["item"]]}, lambda old: old | {"sorted": False}])


@pytest.mark.parametrize(
    "stored",
    [
        {"format_version": 1, "item": 7},
        {"format_version": 2.0, "items": [7]},
        THIRD.stamped({"items": [7], "sorted": False}),
    ],
)
def test_each_version_passes_through_the_later_migrations(stored):
    assert THIRD.upgraded(stored) == {"format_version": 3, "items": [7], "sorted": False}


@pytest.mark.parametrize("version", [None, 0, 1.5, "1", True])
def test_version_that_is_none(version):
    with pytest.raises(
        InputError, match=r"a\.json, line 1: the list's format_version must be a whole number"
    ):
        THIRD.upgraded({"format_version": version}, "a.json", 1)


def test_newer_version_asks_for_an_upgrade():
    with pytest.raises(InputError, match=r"4, is newer than this release reads \(3\); upgrade wildtune"):
        THIRD.upgraded({"format_version": 4})
