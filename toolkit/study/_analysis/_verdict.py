"""What a study shows, in sentences that claim no more than its tests support."""

from collections.abc import Iterable, Iterator

import pandas as pd

from ._findings import Findings
from ._statistics import ALPHA, runs_needed

_MIRROR = {"better": "worse", "worse": "better"}
_SWAPPED = {"method": "other", "other": "method", "wins": "losses", "losses": "wins"}


def verdict(study: Findings) -> str:
    return " ".join([*_claims(study), *_cautions(study)])


def seen_from(method: str, tests: pd.DataFrame) -> pd.DataFrame:
    """The pairwise `tests` that involve `method`, each turned so that it comes first."""
    turned = tests[tests["other"] == method].rename(columns=_SWAPPED)
    turned = turned.assign(a12=1 - turned["a12"], outcome=turned["outcome"].replace(_MIRROR))
    return pd.concat([tests[tests["method"] == method], turned]).sort_index()


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _claims(study: Findings) -> Iterator[str]:
    ranks = study.ranks
    first = ranks.iloc[0]
    leaders = list(ranks["method"][ranks["mean_rank"] == first["mean_rank"]])
    known = all(problem.best_known is not None for problem in study.plan.problems)
    target = "the target" if known else "the target (the best value found, where none is known)"
    record = f"reached {target} in {first['success_rate']:.0%} of its runs"
    if not study.runs["feasible"].any():
        yield "No run found a feasible point, so no method can be recommended."
    elif len(ranks) == 1:
        yield f"{leaders[0]}, the only method, {record}."
    else:
        if len(leaders) > 1:
            yield f"{_listed(leaders)} tie for first place."
        else:
            yield f"{leaders[0]} ranks first of {len(ranks)} methods, and {record}."
        yield from _on_each_problem(study, leaders[0])
        yield from _over_problems(study, leaders[0])


def _on_each_problem(study: Findings, leader: str) -> Iterator[str]:
    tests = seen_from(leader, study.pairwise)
    outcomes = tests["outcome"]
    if (outcomes == "too few runs").all():
        needed = runs_needed(len(study.methods))
        yield f"There are too few runs to test the differences on a problem; that takes at least {needed}."
    elif len(study.problems) == 1:
        for outcome, claim in [
            ("better", "is significantly better than"),
            ("worse", "is significantly worse than"),
            ("not significant", "cannot be told apart from"),
            ("too few runs", "has too few runs to be tested against"),
        ]:
            if others := list(tests["other"][outcomes == outcome]):
                yield f"{leader} {claim} {_listed(others)}."
    else:
        clear = (outcomes == "better").groupby(tests["problem"]).all()
        share = f"all {len(clear)}" if clear.all() else f"{clear.sum() or 'none'} of the {len(clear)}"
        share = "both" if share == "all 2" else share
        rest = "every other method" if len(study.methods) > 2 else tests["other"].iloc[0]
        yield f"{leader} is significantly better than {rest} on {share} problems."
        losses = [
            f"{other} on {_listed(problems) if len(problems) < 3 else counted(len(problems), 'problem')}"
            for other, problems in tests[outcomes == "worse"].groupby("other", sort=False)["problem"]
        ]
        if losses:
            yield f"It is significantly worse than {'; than '.join(losses)}."


def _over_problems(study: Findings, leader: str) -> Iterator[str]:
    problems = len(study.problems)
    if problems == 1:
        return
    ranks, test = study.ranks, study.friedman
    if len(ranks) == 2:
        name, p = "Wilcoxon", study.pairwise_overall["p"].iloc[0]
    else:
        name, p = "Friedman", test.p
    if p >= ALPHA:
        yield f"Over the {problems} problems as a whole, the order is not significant ({name} p = {p:.2g})."
        return
    finding = f"Over the problems, the methods differ ({name} p = {p:.2g})"
    others = ranks.iloc[1:]
    close = others["method"][others["mean_rank"] - ranks["mean_rank"].iloc[0] <= test.critical_difference]
    if len(ranks) == 2:
        yield f"{finding}."
    elif len(close) == len(others):
        yield f"{finding}, but no two are further apart than the critical difference."
    else:
        exceptions = f" but {_listed(close)}" if len(close) else ""
        yield f"{finding}, and {leader} leads all{exceptions} by more than the critical difference."


def _cautions(study: Findings) -> Iterator[str]:
    runs, bias = study.runs, study.centre_bias
    failed = runs["method"][runs["error"] != ""]
    if len(failed):
        yield f"Failed, and ranked last: {counted(len(failed), 'run')} of {_listed(failed.unique())}."
    if bias["biased"].any():
        biased = _listed(bias["method"][bias["biased"]])
        yield f"Centre bias: the error of {biased} grows over tenfold when the optimum leaves the origin."


def _listed(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last
