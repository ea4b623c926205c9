import pytest

from wildtune.functions._area import area_under_curve


def test_each_value_is_one_unit_wide_and_measured_from_the_floor():
    assert area_under_curve([5, 2, 2, -1], floor=-1) == 6 + 3 + 3 + 0


def test_a_halving_error_sums_to_twice_the_first():
    assert area_under_curve([3 + 0.5**step for step in range(60)], floor=3) == pytest.approx(2)


def test_a_value_below_the_floor_takes_no_area_away():
    assert area_under_curve([1, -1e-3, -1e-3], floor=0) == 1
