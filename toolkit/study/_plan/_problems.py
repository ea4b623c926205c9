"""From what the user names or passes to the problems of a study."""

import difflib
import inspect
from collections.abc import Iterator, Mapping
from functools import cache
from types import NoneType
from typing import Any

import numpy as np

from ..._support import InputError, check_choice
from ...problem import Problem
from .._catalogue import Builder, builders
from ._centre_bias import CHECKS
from ._entries import Entry, gather
from ._records import ProblemInfo, Published, PublishedResult
from ._user_code import UserCode, names_a_file, running_file

MAX_PROBLEMS = 500


def resolve_problems(given: Any, code: UserCode) -> list[Entry[Problem]]:
    catalogue = cache(builders)

    def expand(item: Any, position: int) -> Iterator[Entry[Problem]]:
        if isinstance(item, Problem):
            yield Entry(item.name or f"problem_{position}", "", item)
        elif not isinstance(item, str):
            raise InputError(f"a problem is a name or a wildtune.Problem(fun, bounds), not {item!r:.80}")
        elif names_a_file(item):
            yield from _from_file(item, code)
        else:
            yield from _from_catalogue(item, catalogue())

    entries = gather(given, expand, "problem", MAX_PROBLEMS)
    if reserved := [entry.name for entry in entries if entry.name in CHECKS]:
        raise InputError(f"the name {reserved[0]!r} is kept for the centre-bias check")
    for entry in entries:
        if not np.isfinite(entry.value.upper - entry.value.lower).all():
            raise InputError(
                f"{entry.name} has an infinite bound; a study's runs start at random within the bounds"
            )
    return entries


def describe_problem(entry: Entry[Problem]) -> ProblemInfo:
    problem, kinds = entry.value, entry.value._variables
    names = [str(variable) for variable in problem.variables]
    return ProblemInfo(
        entry.name,
        entry.source,
        names,
        problem.lower.tolist(),
        problem.upper.tolist(),
        problem.steps.tolist(),
        bool(problem.maximize),
        None if problem.best_known is None else float(problem.best_known),
        _published(getattr(problem, "published", None)),
        [name for name, log in zip(names, kinds.log, strict=True) if log],
        {names[index]: choice._labels() for index, choice in kinds.choices.items()},
    )


def _published(given: Any) -> Published | None:
    """A suite may hang a competition's results on its problems, as a dict with the fields of `Published`."""
    if not isinstance(given, Mapping) or "results" not in given:
        return None
    return Published(**{**given, "results": [PublishedResult(**result) for result in given["results"]]})


def _from_file(word: str, code: UserCode) -> Iterator[Entry[Problem]]:
    path, name, found = code.find(word)
    if _needs_no_arguments(found) and not isinstance(found, Problem):
        with running_file(path):
            found = found()
    if isinstance(found, Problem):
        yield Entry(found.name or name, word, found)
    elif isinstance(found, list | tuple) and found and all(isinstance(each, Problem) for each in found):
        for position, problem in enumerate(found, start=1):
            yield Entry(problem.name or f"{name}_{position}", word, problem)
    else:
        raise InputError(
            f"{name} must be a wildtune.Problem, a list of them, or a function without arguments that "
            f"returns either. For an objective, add the line: problem = wildtune.Problem({name}, bounds)",
            path,
        )


def _needs_no_arguments(function: Any) -> bool:
    try:
        inspect.signature(function).bind()
    except (TypeError, ValueError):
        return False
    return True


def _from_catalogue(word: str, suites: Mapping[str, Mapping[str, Builder]]) -> Iterator[Entry[Problem]]:
    """`word` is a suite or a problem, perhaps with options: ``bbob:dimension=20,instance=2``."""
    name, _, rest = word.strip().lower().replace("-", "_").partition(":")
    singles = {key: builder for members in suites.values() for key, builder in members.items()}
    if name not in suites and name not in singles:
        close = difflib.get_close_matches(name, [*suites, *singles], n=1)
        hint = f" Did you mean {close[0]!r}?" if close else ""
        raise InputError(
            f"unknown problem {word!r}.{hint} `wildtune list` names them; your own is FILE.py:NAME"
        )
    for key, builder in (suites[name] if name in suites else {name: singles[name]}).items():
        options = _options(rest, key, builder)
        changes = ",".join(f"{option}={value}" for option, value in sorted(options.items()))
        yield Entry(f"{key}:{changes}" if changes else key, word, builder(**options))


def _options(text: str, name: str, builder: Builder) -> dict[str, int]:
    """The whole-number options in `text` that differ from the builder's defaults."""
    parameters = inspect.signature(builder).parameters
    defaults = {
        key: each.default for key, each in parameters.items() if type(each.default) in (int, NoneType)
    }
    options = {}
    for word in filter(None, text.replace(" ", "").split(",")):
        key, _, digits = word.partition("=")
        if not defaults:
            raise InputError(f"the problem {name} takes no options")
        check_choice(f"option of {name}", key, defaults)
        if not digits.isdecimal() or len(digits) > 9:
            raise InputError(f"the option {key} needs a whole number, as in {key}={defaults[key] or 10}")
        options[key] = int(digits)
    return {key: value for key, value in options.items() if value != defaults[key]}
