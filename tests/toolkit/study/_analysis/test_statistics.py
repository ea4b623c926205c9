import math
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from wildtune.study._analysis import _statistics


def samples(most):
    return st.lists(st.integers(1, 6), min_size=2, max_size=most).map(np.array)


def two_sided(null, observed):
    null = np.array(null)
    return min(1, 2 * min(np.mean(null <= observed), np.mean(null >= observed)))


def test_holm_on_a_worked_case():
    assert _statistics.holm(np.array([0.01, 0.04, 0.03, 0.005])) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert _statistics.holm(np.array([0.6, 0.7])).tolist() == [1, 1]


@given(samples(12), samples(12))
def test_a12_is_the_chance_of_a_win(one, other):
    wins = [(a < b) + (a == b) / 2 for a, b in product(one, other)]
    assert _statistics.a12(one, other) == pytest.approx(np.mean(wins))


@given(samples(4), samples(4))
@pytest.mark.slow
def test_small_tied_samples_get_the_exact_p(one, other):
    one, other = np.append(one, 3), np.append(other, 3)
    ranks = stats.rankdata([*one, *other])
    expected = two_sided([sum(each) for each in combinations(ranks, one.size)], ranks[: one.size].sum())
    assert _statistics.pairwise({"p": {"a": one, "b": other}})["p"].item() == pytest.approx(expected)


@pytest.mark.parametrize(("runs", "digits", "method"), [(10, 9, "exact"), (30, 1, "asymptotic")])
def test_every_pair_agrees_with_scipy(study_of, runs, digits, method):
    rng = np.random.default_rng(0)
    values = {name: rng.normal(9 + at / 2, 1, runs + at).round(digits) for at, name in enumerate("abcd")}
    table = study_of({"p": values}).pairwise()
    expected = [stats.mannwhitneyu(*pair, method=method).pvalue for pair in combinations(values.values(), 2)]
    assert table["p"].tolist() == pytest.approx(expected)
    assert table["p_holm"].min() == pytest.approx(6 * min(expected))
    assert table["outcome"].tolist() == ["better" if p < 0.05 else "not significant" for p in table["p_holm"]]


@pytest.mark.parametrize("methods", [2, 5, 15])
def test_too_few_runs_are_not_called_a_draw(study_of, methods):
    def outcomes(runs):
        study = study_of({"p": {f"m{at}": [at + 1] * runs for at in range(methods)}})
        return set(study.pairwise()["outcome"])

    needed = _statistics.runs_needed(methods)
    assert needed == {2: 4, 5: 6, 15: 8}[methods]
    assert outcomes(needed) == {"better"}
    assert outcomes(needed - 1) == outcomes(1) == {"too few runs"}


def test_thousands_of_runs_can_be_tested():
    table = _statistics.pairwise({"p": {"a": np.arange(3000.0), "b": np.arange(3000.0) + 200}})
    assert table["outcome"].item() == "better"


@given(st.lists(st.lists(st.integers(-2, 2), min_size=7, max_size=7), min_size=1, max_size=3))
def test_signed_ranks_with_ties_and_zeros_get_the_exact_p(rows):
    def exact(row):
        leads = row[row != 0]
        ranks = stats.rankdata(abs(leads))
        null = [ranks @ signs for signs in product([-1, 1], repeat=leads.size)]
        return two_sided(null, ranks @ np.sign(leads))

    assert _statistics._wilcoxon(np.array(rows)) == pytest.approx([exact(row) for row in np.array(rows)])


def test_many_problems_agree_with_scipy():
    leads = np.random.default_rng(0).normal(0.5, 1, (1, 24))
    assert _statistics._wilcoxon(leads) == pytest.approx(stats.wilcoxon(leads[0]).pvalue)


def test_four_wins_among_many_draws_are_not_significant(study_of):
    study = study_of({f"p{at}": {"a": [1], "b": [1 + (at < 4)]} for at in range(24)})
    row = study.pairwise_overall().iloc[0]
    assert row[["wins", "ties", "losses", "p", "outcome"]].tolist() == [4, 20, 0, 0.125, "not significant"]


def test_friedman_agrees_with_scipy_and_the_table_of_nemenyi(study_of):
    values = np.random.default_rng(0).integers(1, 6, (14, 4)) + np.arange(4)
    results = {f"p{at}": dict(zip("abcd", row[:, None], strict=True)) for at, row in enumerate(values)}
    test, expected = study_of(results).friedman(), stats.friedmanchisquare(*values.T)
    assert (test.statistic, test.p) == pytest.approx((expected.statistic, expected.pvalue))
    assert test.critical_difference == pytest.approx(2.569 * math.sqrt(4 * 5 / (6 * 14)), rel=1e-3)


def test_friedman_on_few_problems_is_exact(study_of):
    test = study_of({name: {"a": [1], "b": [2], "c": [3]} for name in "pqr"}).friedman()
    assert (test.statistic, test.p) == pytest.approx((6, 1 / 36))  # three orders agree once in 6 * 6


def test_friedman_where_it_has_nothing_to_go_on(study_of):
    tied = {"a": [1], "b": [1], "c": [1]}
    assert study_of({"p": tied, "q": tied}).friedman().p == 1
    assert math.isnan(study_of({"p": tied}).friedman().p)
    assert study_of({"p": {"a": [1]}}).pairwise_overall().empty
