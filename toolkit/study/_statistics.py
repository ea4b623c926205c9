"""Rank tests. Each takes, for every problem, the places of each method's runs (1 is the best)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations, count

import numpy as np
import pandas as pd
from scipy import stats

from wildtune._types import Array

ALPHA = 0.05
Places = Mapping[str, Mapping[str, Array]]

_MOST_RUNS_ENUMERATED = 14  # in two samples with ties
_MOST_RUNS_EXACT = 60  # in two samples without ties
_FEWEST_PROBLEMS_FOR_CHI_SQUARE = 10
_OUTCOME = ["p", "p_holm", "outcome"]


@dataclass(frozen=True)
class Friedman:
    """Friedman's test of whether methods differ over problems.

    `statistic` and `p` are NaN with under three methods or two problems. Mean ranks that are further
    apart than `critical_difference` differ at the 5% level by Nemenyi's test.
    """

    statistic: float
    p: float
    critical_difference: float


def problem_ranks(places: Places) -> pd.DataFrame:
    """The rank of each method (columns) on each problem (rows), by the mean place of its runs."""
    means = [{method: runs.mean() for method, runs in methods.items()} for methods in places.values()]
    return pd.DataFrame(means, index=list(places)).rank(axis=1)


def friedman(ranks: pd.DataFrame) -> Friedman:
    problems, methods = ranks.shape
    if problems < 2 or methods < 2:
        return Friedman(math.nan, math.nan, math.nan)
    spread = math.sqrt(methods * (methods + 1) / (12 * problems))
    critical = float(stats.studentized_range.ppf(1 - ALPHA, methods, np.inf)) * spread
    columns = ranks.to_numpy().T
    if methods < 3:
        return Friedman(math.nan, math.nan, critical)
    if np.ptp(columns) == 0:
        return Friedman(0.0, 1.0, critical)
    statistic, p = stats.friedmanchisquare(*columns)
    if problems < _FEWEST_PROBLEMS_FOR_CHI_SQUARE:
        p = stats.permutation_test(
            columns, _squared_rank_sums, permutation_type="samples", alternative="greater", rng=0
        ).pvalue
    return Friedman(float(statistic), float(p), critical)


def pairwise(places: Places) -> pd.DataFrame:
    """Mann and Whitney's test of each pair on each problem, with Holm's correction within a problem."""
    rows = []
    for problem, runs in places.items():
        pairs = list(combinations(runs, 2))
        outcomes = _outcomes(
            [_mann_whitney(runs[one], runs[other]) for one, other in pairs],
            [2 / math.comb(len(runs[one]) + len(runs[other]), len(runs[one])) for one, other in pairs],
            effects := [a12(runs[one], runs[other]) for one, other in pairs],
            "too few runs",
        )
        rows += [(problem, *pair, *rest) for pair, *rest in zip(pairs, effects, *outcomes, strict=True)]
    return pd.DataFrame(rows, columns=["problem", "method", "other", "a12", *_OUTCOME])


def pairwise_overall(places: Places) -> pd.DataFrame:
    """Wilcoxon's signed-rank test of each pair over the problems, with Holm's correction.

    Values of different problems cannot be subtracted, so each problem gives its A12 less one half.
    """
    pairs = list(combinations(next(iter(places.values())), 2))
    effects = [np.array([a12(runs[one], runs[other]) for runs in places.values()]) for one, other in pairs]
    leads = [np.round(effect - 0.5, 12) for effect in effects]
    outcomes = _outcomes(
        [_wilcoxon(lead[lead != 0]) for lead in leads],
        [2 * 0.5 ** len(places)] * len(pairs),
        [0.5 + np.sum(np.sign(lead) * stats.rankdata(np.abs(lead))) for lead in leads],
        "too few problems",
    )
    rows = [
        (*pair, np.sum(lead > 0), np.sum(lead == 0), np.sum(lead < 0), effect.mean(), *rest)
        for pair, lead, effect, *rest in zip(pairs, leads, effects, *outcomes, strict=True)
    ]
    return pd.DataFrame(rows, columns=["method", "other", "wins", "ties", "losses", "a12", *_OUTCOME])


def a12(one: Array, other: Array) -> float:
    """Vargha and Delaney's effect size: the chance that a run of `one` beats one of `other`, ties halved."""
    ordered = np.sort(other)
    not_beaten = np.searchsorted(ordered, one, "left") + np.searchsorted(ordered, one, "right")
    return float(1 - not_beaten.sum() / (2 * one.size * other.size))


def holm(p: Array) -> Array:
    """Holm's step-down adjustment of a family of p-values."""
    order = np.argsort(p)
    adjusted = np.empty_like(p)
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(p.size, 0, -1))
    return np.minimum(adjusted, 1)


def runs_needed(methods: int) -> int:
    """The fewest runs with which a difference on one problem can be significant."""
    return next(runs for runs in count(2) if math.comb(methods, 2) * 2 / math.comb(2 * runs, runs) < ALPHA)


def _outcomes(
    p: list[float], least_possible: list[float], effects: list[float], too_few: str
) -> tuple[list[float], Array, list[str]]:
    """A test that could not have come out significant is not reported as finding no difference."""
    adjusted = holm(np.array(p))
    words = []
    for value, least, effect in zip(adjusted, least_possible, effects, strict=True):
        if value < ALPHA:
            words.append("better" if effect > 0.5 else "worse")
        else:
            words.append(too_few if least * len(p) >= ALPHA else "not significant")
    return p, adjusted, words


def _mann_whitney(one: Array, other: Array) -> float:
    total, distinct = one.size + other.size, np.union1d(one, other).size
    if distinct == 1:
        return 1.0
    method: str | stats.PermutationMethod = "asymptotic"
    if min(one.size, other.size) == 1 or (distinct == total <= _MOST_RUNS_EXACT):
        method = "exact"
    elif total <= _MOST_RUNS_ENUMERATED:
        method = stats.PermutationMethod()
    return float(stats.mannwhitneyu(one, other, method=method).pvalue)


def _wilcoxon(leads: Array) -> float:
    return float(stats.wilcoxon(leads).pvalue) if leads.size > 1 else 1.0


def _squared_rank_sums(*columns: Array, axis: int) -> Array:
    """The part of Friedman's statistic that shuffling ranks within problems can change."""
    return np.sum(np.sum(columns, axis=axis) ** 2, axis=0)
