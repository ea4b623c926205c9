"""Sharing calls of the user's functions among processes, an executor or a pool's ``map``."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import as_completed
from functools import partial
from typing import Any

from .._support import Array, InputError, check_count
from ..problem import Outputs

MAX_WORKERS = 1024
Task = Callable[[Array], Outputs]


class Workers:
    """Runs one task on many inputs. `count` is how many it can run at once."""

    def __init__(self, workers: Any, task: Task) -> None:
        self._task = _Picklable(task)
        self._executor = workers if hasattr(workers, "submit") else None
        self._map = workers if callable(workers) else None
        self._owned = False
        if self._executor is not None or self._map is not None:
            pool = getattr(workers, "__self__", workers)
            self.count = (
                getattr(pool, "_max_workers", 0) or getattr(pool, "_processes", 0) or os.cpu_count() or 1
            )
        else:
            self.count = count_workers(workers)
            if self.count > 1:
                # Not the reusable executor, which joblib takes for its own.
                from joblib.externals.loky import ProcessPoolExecutor

                self._executor, self._owned = ProcessPoolExecutor(self.count), True
        self.alone = self._executor is None and self._map is None

    def close(self) -> None:
        """End the processes, unless they are the user's."""
        if self._owned and self._executor is not None:
            self._executor.shutdown(wait=False)

    def run(self, inputs: Sequence[Array], deliver: Callable[[int, Outputs], None]) -> None:
        """Deliver each input's index and result as soon as it is ready."""
        if self._executor is None:
            results: Iterator[Outputs] = iter(self._map(self._task, inputs)) if self._map else iter(())
            for index, each in enumerate(inputs):
                deliver(index, next(results) if self._map else self._task(each))
            return
        futures = {self._executor.submit(self._task, each): index for index, each in enumerate(inputs)}
        try:
            for future in as_completed(futures):
                deliver(futures[future], future.result())
        finally:  # after an error or Ctrl-C, drop the work that has not begun
            for future in futures:
                future.cancel()


def count_workers(workers: Any) -> int:
    """The number of processes meant, -1 standing for every core."""
    check_count("workers", workers, -1, MAX_WORKERS)
    if workers == 0:
        raise InputError("workers must be at least 1, or -1 for every core")
    if workers > 0:
        return workers
    from joblib import cpu_count

    return cpu_count()


class _Picklable:
    """A function that any executor can send to a process, even if it is a lambda or a closure."""

    def __init__(self, function: Task) -> None:
        self._function = function
        self._bytes: bytes | None = None

    def __call__(self, x: Array) -> Outputs:
        return self._function(x)

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle

        if self._bytes is None:
            self._bytes = cloudpickle.dumps(partial(_call_remotely, self._function))
        return cloudpickle.loads, (self._bytes,)


def _call_remotely(function: Task, x: Array) -> Outputs:
    try:
        return function(x)
    except Exception as error:
        raise _Parcel(error) from error


class _Parcel(Exception):
    """Carries any exception out of a process, and arrives as that exception.

    Pickle calls an exception's class with its `args`, which fails or garbles the message if the class
    takes other arguments. It also fails on attributes such as locks, which are left behind here.
    """

    def __init__(self, error: Exception) -> None:
        super().__init__("the exception above is passed on to the calling process")
        self._error = error

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle

        error, text = self._error, str(self._error)
        state = {key: value for key, value in vars(error).items() if _copy(value) is not _LOST}
        copies = (
            error,
            _Rebuilt(type(error), error.args, state),
            _Rebuilt(type(error), (text,), state),
        )
        same = (each for each in copies if _text_of_copy(each) == text)
        return cloudpickle.loads, (
            cloudpickle.dumps(next(same, RuntimeError(f"{type(error).__name__}: {text}"))),
        )


class _Rebuilt:
    """Unpickles as an exception whose ``__init__`` is not called."""

    def __init__(self, kind: type[Exception], args: tuple[Any, ...], state: dict[str, Any]) -> None:
        self._recipe = kind.__new__, (kind, *args), state

    def __reduce__(self) -> tuple[Any, ...]:
        return self._recipe


_LOST = object()


def _copy(value: Any) -> Any:
    import cloudpickle

    try:
        return cloudpickle.loads(cloudpickle.dumps(value))
    except Exception:
        return _LOST


def _text_of_copy(error: Any) -> str | None:
    try:
        return None if (copy := _copy(error)) is _LOST else str(copy)
    except Exception:  # its __str__ needs an attribute that was left behind
        return None
