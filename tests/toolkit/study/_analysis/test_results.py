import math

import pytest


def test_the_summary_of_a_worked_case(study_of):
    runs = [[(1, 30), (20, 10)], [(11, 12), (60, 10.0005)], [(1, 14)], ("violation", 1), "ValueError: no"]
    (row,) = study_of({"p": {"a": runs}}, best_known=10).summary().to_dict("records")
    # The second run is charged 30, the worst first value, until it has one; the last two always are.
    areas = [19 * 20, 10 * 20 + 49 * 2 + 41 * 0.0005, 100 * 4, 100 * 20, 100 * 20]
    assert row == pytest.approx(
        {
            "problem": "p",
            "method": "a",
            "runs": 5,
            "failed": 1,
            "best": 10,
            "median": 14,
            "mean": 34.0005 / 3,
            "std": 2.309257,
            "gap": 0.4,
            "feasible_rate": 0.6,
            "success_rate": 0.4,
            "evals_to_target": 40,
            "ert": (20 + 60 + 3 * 100) / 2,
            "auc": sum(areas) / 5,
        }
    )


@pytest.mark.parametrize(
    ("best_known", "maximize", "value", "gap"),
    [
        (0, False, 3, 3),
        (-4, False, -3, 0.25),
        (4, True, 3, 0.25),
        (-4, True, -5, 0.25),
        (2e-12, False, 4e-12, 1),
    ],
)
def test_a_gap_is_relative_unless_the_optimum_is_zero(study_of, best_known, maximize, value, gap):
    assert study_of({"p": {"a": [value]}}, best_known, maximize).runs["gap"].item() == pytest.approx(gap)


def test_without_a_known_optimum_the_best_found_is_the_goal(study_of):
    summary = study_of({"p": {"a": [4, 5], "b": [1, 2]}}, best_known=None, maximize=True).summary()
    assert summary["best"].tolist() == [5, 2]
    assert summary["gap"].tolist() == pytest.approx([0.1, 0.7])
    assert summary["success_rate"].tolist() == [0.5, 0]


def test_failures_cannot_improve_a_median(study_of):
    row = study_of({"p": {"a": [1, "Error", ("violation", 1)]}}).summary().iloc[0]
    assert row["median"] == row["gap"] == row["ert"] == math.inf


def test_runs_rank_by_speed_then_value_then_violation(study_of):
    runs = {
        "failed": ["Error"],
        "far outside": [("violation", 2)],
        "just outside": [("violation", 1e-9)],
        "poor": [1e6],
        "near": [1e-3],
        "slow": [[(90, 0)]],
        "quick": [[(10, 1e-5)]],
    }
    assert study_of({"p": runs}).ranks()["method"].tolist() == list(runs)[::-1]


def test_rounding_noise_breaks_no_tie(study_of):
    study = study_of({"p": {"a": [3.0] * 20, "b": [3 + 1e-14] * 20}})
    assert study.ranks()["mean_rank"].tolist() == [1.5, 1.5]
    assert study.pairwise()[["a12", "p"]].values.tolist() == [[0.5, 1]]
