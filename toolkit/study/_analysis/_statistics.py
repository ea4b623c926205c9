"""Rank tests. Each takes, for every problem, the places of each method's runs (1 is the best)."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, count

import numpy as np
import pandas as pd
from scipy import stats

from ..._support import Array

ALPHA = 0.05
Places = Mapping[str, Mapping[str, Array]]

_POWER = 0.8
_MOST_ORDERS_ENUMERATED = 3432  # those of seven runs against seven
_MOST_RUNS_EXACT = 60  # in two samples together
_MOST_SIGNS_ENUMERATED = 13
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
            list(columns), _squared_rank_sums, permutation_type="samples", alternative="greater", rng=0
        ).pvalue
    return Friedman(float(statistic), float(p), critical)


def pairwise(places: Places) -> pd.DataFrame:
    """Mann and Whitney's test of each pair on each problem, with Holm's correction within a problem."""
    rows = []
    for problem, runs in places.items():
        pairs = list(combinations(runs, 2))
        samples = [(runs[one], runs[other]) for one, other in pairs]
        effects = [a12(*pair) for pair in samples]
        outcomes = _outcomes(
            _mann_whitney(samples),
            [2 / _orders(*pair) for pair in samples],
            effects,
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
        _wilcoxon(np.reshape(leads, (len(pairs), len(places)))),
        [2 * 0.5 ** len(places)] * len(pairs),
        [0.5 + _signed_ranks(lead).sum() for lead in leads],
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


def runs_to_settle(effect: float, runs: int, methods: int) -> float:
    """About how many runs find a difference whose A12 was `effect` in so many `runs`, four times in five.

    This is Noether's sample size for the Mann-Whitney test. An effect that was picked for being large is
    likely to shrink, so it is drawn towards one half as if two more runs had been ties.
    """
    lead = abs(effect - 0.5) * runs / (runs + 2)
    if not lead:
        return math.inf
    spread = stats.norm.isf(ALPHA / 2 / math.comb(methods, 2)) + stats.norm.ppf(_POWER)
    return max(math.ceil(spread**2 / (6 * lead**2)), runs_needed(methods), runs + 1)


def _outcomes(
    p: Array, least_possible: list[float], effects: list[float], too_few: str
) -> tuple[Array, Array, list[str]]:
    """A test that could not have come out significant is not reported as finding no difference."""
    p = np.maximum(p, np.minimum(least_possible, 1))  # an approximation may not beat the exact test's best
    adjusted = holm(p)
    words = []
    for value, least, effect in zip(adjusted, least_possible, effects, strict=True):
        if value < ALPHA:
            words.append("better" if effect > 0.5 else "worse")
        else:
            words.append(too_few if least * len(p) >= ALPHA else "not significant")
    return p, adjusted, words


def _mann_whitney(samples: Sequence[tuple[Array, Array]]) -> Array:
    """Pairs that need the same test go to SciPy together, as each call is slow."""
    batches = defaultdict(list)
    for index, (one, other) in enumerate(samples):
        batches[_null_distribution(one, other), one.size, other.size].append(index)
    p = np.ones(len(samples))
    for (method, size, _), indices in batches.items():
        ranks = stats.rankdata([np.concatenate(samples[index]) for index in indices], axis=1)
        ones, others = ranks[:, :size], ranks[:, size:]
        if method == "enumerated":
            p[indices] = _enumerate((ones, others), "independent")
        elif method != "all tied":
            p[indices] = stats.mannwhitneyu(ones, others, method=method, axis=1).pvalue
    return p


def _null_distribution(one: Array, other: Array) -> str:
    """Ties within one sample leave U as it is, so only ties between the two rule out the exact table."""
    if np.ptp(np.concatenate([one, other])) == 0:
        return "all tied"
    if min(one.size, other.size) == 1:
        return "exact"
    if one.size + other.size <= _MOST_RUNS_EXACT and not np.isin(one, other).any():
        return "exact"
    return "enumerated" if _orders(one, other) <= _MOST_ORDERS_ENUMERATED else "asymptotic"


def _orders(one: Array, other: Array) -> int:
    """The ways to interleave two samples, up to a number that a float can still hold."""
    return math.comb(min(one.size, 500) + min(other.size, 500), min(one.size, 500))


def _wilcoxon(leads: Array) -> Array:
    """The p-value of each row. Zeros are dropped, and SciPy approximates only where many are left."""
    p = np.ones(len(leads))
    counts = np.count_nonzero(leads, axis=1)
    for row in np.flatnonzero(counts > _MOST_SIGNS_ENUMERATED):
        p[row] = stats.wilcoxon(leads[row][leads[row] != 0]).pvalue
    few = (counts > 1) & (counts <= _MOST_SIGNS_ENUMERATED)
    if few.any():
        largest = [_signed_ranks(row[np.argsort(abs(row))][-counts[few].max() :]) for row in leads[few]]
        p[few] = _enumerate((np.array(largest),), "samples")
    return p


def _signed_ranks(leads: Array) -> Array:
    return np.sign(leads) * (stats.rankdata(np.abs(leads)) - np.sum(leads == 0))


def _enumerate(ranks: tuple[Array, ...], kind: str) -> Array:
    """The exact two-sided p-value, row by row, of the sum of the first of `ranks`."""

    def total(first: Array, *_: Array, axis: int) -> Array:
        return first.sum(axis=axis)

    return stats.permutation_test(
        ranks, total, permutation_type=kind, n_resamples=np.inf, batch=256, axis=1
    ).pvalue


def _squared_rank_sums(*columns: Array, axis: int) -> Array:
    """The part of Friedman's statistic that shuffling ranks within problems can change."""
    return np.sum(np.sum(columns, axis=axis) ** 2, axis=0)
