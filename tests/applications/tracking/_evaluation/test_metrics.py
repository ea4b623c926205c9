from types import SimpleNamespace

import numpy as np
import pytest

from wildtune import InputError
from wildtune.applications.tracking import score


def test_a_perfect_tracker_scores_twenty_in_twenty_one():
    boxes = [[3, 4, 10, 20]] * 5
    assert (score(boxes, boxes).auc, score(boxes, boxes).precision) == (pytest.approx(20 / 21), 1)


def test_thresholds_are_strict_for_overlap_and_not_for_distance():
    truth = [[0, 0, 10, 10]] * 4
    result = score([[99, 99, 1, 1], [0, 0, 10, 5], [12, 16, 10, 10], [12, 16.01, 10, 10]], truth)
    assert result.success_curve[[0, 9, 10, 20]].tolist() == [0.5, 0.5, 0.25, 0]
    assert result.precision == 0.75


def test_scores_equal_got10k_s():
    otb = pytest.importorskip("got10k.experiments.otb", reason="got10k is not installed")
    rng = np.random.default_rng(0)
    truth = rng.integers([-5, -5, 5, 5], [300, 200, 90, 90], (2000, 4)).astype(float)
    boxes = truth + rng.normal(0, 9, truth.shape).round() * [1, 1, 0.3, 0.3]
    truth[-1], boxes[7], boxes[8], boxes[0] = 0, np.nan, 0, truth[0]
    experiment = SimpleNamespace(nbins_iou=21, nbins_ce=51)
    curves = otb.ExperimentOTB._calc_curves(
        experiment, otb.rect_iou(boxes, truth), otb.center_error(boxes, truth)
    )
    ours = score(boxes, truth)
    assert ours.success_curve == pytest.approx(curves[0], abs=1e-9)
    assert ours.precision_curve == pytest.approx(curves[1], abs=1e-9)


@pytest.mark.parametrize(("boxes", "message"), [([[0, 0, 1, 1]], "1 boxes"), ([1, 2], "rows of four")])
def test_boxes_that_do_not_fit_the_truth_are_refused(boxes, message):
    with pytest.raises(InputError, match=message):
        score(boxes, [[0, 0, 1, 1]] * 2)
