import dataclasses
import time

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from wildtune import InputError, Problem, compare, minimize, optimizers
from wildtune.applications import engineering

SMALL = {"runs": 2, "max_evals": 200, "seed": 0}
BOWL = Problem(lambda x: ((x - 1) ** 2).sum(axis=1), [(-5, 5)] * 2, batch=True, name="bowl", best_known=0)


def outcomes(study):
    return study.runs.set_index(["problem", "method", "run"])[["seed", "fun", "x"]].sort_index()


def test_the_default_is_the_five_with_equal_budgets():
    runs = compare("spring", **SMALL).runs
    assert runs["method"].unique().tolist() == ["sfs", "cuttlefish", "paddy", "caterpillar", "cat-swarm"]
    assert runs["nfev"].tolist() == [200] * 10
    assert runs["seed"].is_unique


def test_a_run_depends_on_neither_order_nor_company():
    whole = outcomes(compare(["spring", BOWL], ["sfs", "paddy"], **SMALL))
    assert_frame_equal(whole, outcomes(compare([BOWL, "spring"], ["paddy", "sfs"], **SMALL)))
    part = outcomes(compare(BOWL, "sfs", **SMALL | {"runs": 1}))
    assert_frame_equal(part, whole.loc[part.index])


def test_a_drawn_seed_repeats_the_study_and_another_does_not():
    drawn = compare(BOWL, "sfs", **SMALL | {"seed": None})
    assert_frame_equal(drawn.summary(), compare(BOWL, "sfs", **SMALL | {"seed": drawn.seed}).summary())
    assert not drawn.summary().equals(compare(BOWL, "sfs", **SMALL | {"seed": drawn.seed + 1}).summary())


def test_a_runs_seed_repeats_it_in_the_solver():
    run = compare("spring", "sfs", runs=1, max_evals=1000, seed=0).runs.iloc[0]
    result = minimize(engineering.problem("spring"), method="sfs", max_evals=1000, seed=run["seed"])
    assert (result.fun, tuple(result.x)) == (run["fun"], run["x"])


def test_a_long_history_keeps_the_evaluation_that_reached_the_target():
    def creep(fun, bounds, max_evals, seed):
        for step in range(max_evals):
            fun([1 - step / 1000])

    problem = Problem(lambda x: x[0], [(0, 1)], best_known=0)
    study = compare(problem, creep, runs=1, max_evals=1000, tolerance=0.3335)
    assert study.runs["evals_to_target"].item() == 668


def test_an_infinite_bound_is_refused_since_there_is_no_start():
    with pytest.raises(InputError, match="problem_1 has an infinite bound"):
        compare(Problem(sum, [(0, None)]))


def test_a_study_prints_as_a_short_table_and_shows_as_html(study_of):
    one = study_of({"p": {"a": [3, 4], "<b>": [1, 2]}})
    header, _, first, second, *rest = str(one).splitlines()
    assert header.split() == ["method", "best", "median", "gap", "feasible", "success"]
    assert [first.split()[:3], second.split()[:3]] == [["<b>", "1", "1.5"], ["a", "3", "3.5"]]
    assert " ".join(rest).strip() == one.verdict()
    assert "<td>&lt;b&gt;</td>" in one._repr_html_()
    assert "<b>" not in one._repr_html_()
    assert "mean rank" in str(study_of({name: {"a": [1], "b": [2]} for name in "pq"}))


def test_methods_by_text_object_class_and_function():
    @dataclasses.dataclass(frozen=True, kw_only=True)
    class Darts(optimizers.Optimizer):
        def search(self, box, rng):
            while True:
                yield box.sample(rng, self.population)

    def greedy(fun, bounds, max_evals, seed):
        while True:
            fun([9, 1])

    methods = ["paddy:paper", "SFS:population=12", optimizers.SFS(population=14), Darts, greedy]
    runs = compare(BOWL, methods, **SMALL).runs
    names = ["paddy:paper", "sfs:population=12", "sfs:population=14", "Darts", "greedy"]
    assert runs["method"].unique().tolist() == names
    assert set(runs["nfev"]) == {200}
    assert runs["x"].iloc[-1] == (5, 1)


def test_a_dict_gives_names_and_a_repeat_counts_once():
    study = compare({"mine": BOWL}, ["sfs", "five"], **SMALL)
    assert set(study.runs["problem"]) == {"mine"}
    assert len(study.summary()) == 5


def test_a_run_that_raises_counts_against_its_method_and_stops_nothing():
    def flaky(fun, bounds, max_evals, seed):
        fun([1, 1])
        raise SystemExit("out of\nlicences")

    def idle(fun, bounds, max_evals, seed):
        pass

    with pytest.warns(
        UserWarning, match="4 of the runs failed, such as flaky on bowl: SystemExit: out of lic"
    ):
        study = compare(BOWL, [flaky, idle, "random"], **SMALL)
    assert study.summary()["failed"].tolist() == [2, 2, 0]
    assert study.summary()["success_rate"].tolist() == [0, 0, 0]
    assert study.ranks()["method"].iloc[0] == "random"


@pytest.mark.slow
def test_the_centre_bias_check_flags_only_methods_drawn_to_the_origin():
    methods = ["sfs", "sfs:paper", "cuttlefish", "cuttlefish:paper,renew=group"]
    study = compare(BOWL, methods, centre_bias=True, **SMALL)
    assert study.centre_bias()["biased"].tolist() == [False, True, False, True]
    assert "the error of sfs:paper and cuttlefish:paper,renew=group grows over tenfold" in study.verdict()
    assert set(study.runs["problem"]) == {"bowl"}


def test_time_is_measured():
    slow = Problem(lambda x: time.sleep(0.01) or 0.0, [(0, 1)])
    assert compare(slow, "random", runs=1, max_evals=3).timing()["seconds"].item() >= 0.03


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"problems": "sprng"}, "Did you mean 'spring'"),
        ({"problems": []}, "at least one problem"),
        ({"problems": np.sum}, "a problem is a name or a wildtune.Problem"),
        ({"problems": [BOWL, Problem(np.sum, [(0, 1)], name="bowl")]}, "two problems are called 'bowl'"),
        ({"problems": "spring:dimension=3"}, "takes no options"),
        ({"problems": "bbob:dimensions=3"}, "Did you mean 'dimension'"),
        ({"problems": "bbob:dimension=many"}, "needs a whole number"),
        ({"problems": "bbob:dimension=100000"}, "at most 200"),
        ({"methods": "grey-wolff"}, "Did you mean 'grey-wolf'"),
        ({"methods": "de:population=2"}, "population must be at least 5"),
        ({"methods": "de:paper"}, "has only one form"),
        ({"methods": lambda x: x}, r"f\(fun, bounds, max_evals, seed\)"),
        ({"methods": [f"sfs:population={size}" for size in range(10, 40)]}, "at most 28 methods"),
        ({"problems": Problem(np.sum, [(0, 1)] * 5000), "methods": "de"}, "de takes at most 1,000 variables"),
        ({"runs": 0}, "runs must be at least 1"),
        ({"runs": 10**9}, "at most 200,000"),
        ({"max_evals": 2.5}, "whole number"),
        ({"tolerance": -1}, "tolerance must be at least 0"),
        ({"workers": 2, "scheduler": "nowhere"}, "not both"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        compare(**{"problems": BOWL, "out": tmp_path / "study"} | SMALL | change)
    assert not list(tmp_path.iterdir())
