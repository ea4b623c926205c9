"""A study's plan and records as JSON, and back. Whatever does not fit the format is refused."""

import dataclasses
import json
import math
import types
import typing
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..._support import FileFormat, InputError, check_count, check_number, to_json
from .._plan import CHECKS, Plan
from ._record import Array, Record


def _to_version_2(plan: dict[str, Any]) -> dict[str, Any]:
    added: dict[str, dict[str, Any]] = {
        "problems": {"published": None, "log": [], "choices": {}},
        "methods": {"mixed": False},
    }
    return plan | {key: [each | fields for each in plan.get(key, [])] for key, fields in added.items()}


FORMAT = FileFormat("study", [_to_version_2])

_Stored = TypeVar("_Stored")
_DAMAGE = (ValueError, TypeError, OverflowError, RecursionError)


def plan_text(plan: Plan) -> str:
    return to_json(FORMAT.stamped(dataclasses.asdict(plan))) + "\n"


def record_line(record: Record) -> bytes:
    return to_json(record, indent=None).encode() + b"\n"


def parse_plan(text: bytes, path: Path) -> Plan:
    with _naming_damage(path):
        fields = FORMAT.upgraded(_convert(dict[str, Any], json.loads(text)), path)
        return _checked(_build(Plan, fields))


@contextmanager
def _naming_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        if str(error).startswith(str(path)):  # already said in full
            raise
        line = error.lineno if isinstance(error, json.JSONDecodeError) else None
        raise InputError(f"this is not a study's plan, or it is damaged ({error})", path, line) from None


def parse_record(text: bytes, plan: Plan, path: Path, line: int) -> Record:
    try:
        record = _build(Record, json.loads(text))
        record = dataclasses.replace(record, history=record.history.reshape(-1, 2))
        _check_record(record, plan)
    except _DAMAGE as error:
        cause = f"this run's record is damaged ({error}); delete the line, and the run will be done again"
        raise InputError(cause, path, line) from None
    return record


def _checked(plan: Plan) -> Plan:
    check_count("max_evals", plan.settings.max_evals)
    check_number("tolerance", plan.settings.tolerance, 0)
    for named in (plan.problems, plan.methods):
        if not named or len({entry.name for entry in named}) < len(named):
            raise ValueError("problems and methods must be listed, each once")
    for published in filter(None, (problem.published for problem in plan.problems)):
        check_count("the published runs", published.runs)
    return plan


def _check_record(record: Record, plan: Plan) -> None:
    if all(method.name != record.method for method in plan.methods):
        raise ValueError(f"the study has no method {record.method!r}")
    problem = next((problem for problem in plan.problems if problem.name == record.problem), None)
    if problem is None and record.problem not in CHECKS:
        raise ValueError(f"the study has no problem {record.problem!r}")
    if problem and not record.error and record.x.shape != (len(problem.variables),):
        raise ValueError("x does not have one value for each variable")
    for name, value in zip(problem.variables if problem else (), record.x.tolist(), strict=False):
        if problem and name in problem.choices and value not in range(len(problem.choices[name])):
            raise ValueError(f"{name} is not the index of one of its choices")
    if record.inequalities.ndim != 1 or record.equalities.ndim != 1:
        raise ValueError("the constraints' values are not lists of numbers")
    if not np.isfinite(record.history).all() or (record.feasible and not record.history.size):
        raise ValueError("the history is incomplete")


def _build(kind: type[_Stored], fields: Any) -> _Stored:
    """The dataclass whose annotations `fields` fits."""
    fields = _convert(dict[str, Any], fields)
    if missing := [name for name in _annotations(kind) if name not in fields]:
        raise ValueError(f"{missing[0]} is missing")
    return kind(**{name: _convert(hint, fields[name]) for name, hint in _annotations(kind).items()})


_annotations: Callable[[type], dict[str, Any]] = cache(typing.get_type_hints)


def _convert(hint: Any, value: Any) -> Any:
    container, parts = typing.get_origin(hint), typing.get_args(hint)
    if hint is Any:
        return value
    if hint == Array:
        return np.array(_convert(list[Any], value), dtype=float)
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return _build(hint, value)
    if container is types.UnionType:
        return None if value is None else _convert(parts[0], value)
    if hint is float and (value is None or type(value) is int):
        return math.nan if value is None else float(value)
    if type(value) is not (container or hint):
        raise TypeError(f"found {type(value).__name__} in place of {(container or hint).__name__}")
    if container is list:
        return [_convert(parts[0], item) for item in value] if parts[0] is not Any else value
    if container is dict:
        return {key: _convert(parts[1], item) for key, item in value.items()}
    return value
