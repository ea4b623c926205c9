"""Carrying out trials: here, on this machine's cores, or on a Dask cluster. Records come as runs end."""

import logging
import os
import re
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import contextmanager
from functools import partial
from itertools import chain, islice
from typing import Any

import cloudpickle

from ..._support import InputError
from .._extras import require
from ._job import Job, jobs
from ._record import Record
from ._trial import Trial

Runner = Callable[[Sequence[Trial], Callable[[Record], None]], None]

_CONNECT_SECONDS = 10
_QUEUED_FOR_EACH_THREAD = 4
_JOBS_FOR_EACH_CORE = 4  # at the least, so that no core is long idle at the end
_DIED = "a worker died during a run, perhaps for lack of memory or by a crash in the objective"


@contextmanager
def runner(workers: int, scheduler: str | None) -> Iterator[Runner]:
    """Yield ``run(trials, keep)``, which calls `keep` in this process with each record."""
    if scheduler is not None:
        client = _connect(scheduler)
        try:
            yield partial(_on_cluster, client)
        finally:
            _close(client)
    else:
        yield _in_turn if workers == 1 else partial(_on_cores, workers)


def _in_turn(trials: Sequence[Trial], keep: Callable[[Record], None]) -> None:
    for job in jobs(trials, most=len(trials)):
        for record in job():
            keep(record)


def _on_cores(workers: int, trials: Sequence[Trial], keep: Callable[[Record], None]) -> None:
    from joblib import Parallel, delayed

    parallel = Parallel(
        workers,
        backend="loky",
        return_as="generator_unordered",
        batch_size=1,
        initializer=_prepare_worker,
        initargs=(os.getpid(),),
    )
    most = len(trials) // (_JOBS_FOR_EACH_CORE * workers)
    finished = parallel(delayed(_unpack_and_run)(_pack(job)) for job in jobs(trials, most))
    try:
        for record in chain.from_iterable(finished):
            keep(record)
    except BrokenExecutor:
        raise InputError(_DIED) from None
    finally:
        with warnings.catch_warnings(action="ignore"):  # joblib remarks on the runs that Ctrl-C cancels
            finished.close()


def _prepare_worker(parent: int) -> None:
    """Keep what an objective prints out of the results, and end with `parent` even if it is killed."""
    sys.stdout = sys.stderr

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


def _connect(address: str) -> Any:
    distributed = require("distributed", "a scheduler")
    if not isinstance(address, str) or not re.fullmatch(r"(\w+://)?[^/\s]+:\d{1,5}/?", address):
        raise InputError(f"a scheduler's address looks like tcp://HOST:PORT, not {address!r}")
    try:
        client = distributed.Client(address.rstrip("/"), timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    if not client.nthreads():
        warnings.warn(f"the scheduler at {address} has no workers yet; waiting for one", stacklevel=2)
    return client


def _close(client: Any) -> None:
    """Dask logs a traceback when it is closed while looking for a scheduler that it has lost."""
    logger = logging.getLogger("distributed.client")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        client.close()
    finally:
        logger.setLevel(level)


def _on_cluster(client: Any, trials: Sequence[Trial], keep: Callable[[Record], None]) -> None:
    """Keep only a few runs queued for each thread. Dask repeats those that a lost worker held."""
    from distributed import KilledWorker, as_completed

    waiting, queued = iter(jobs(trials, most=1)), as_completed(loop=client.loop)
    room, counted_at = 0, -1.0
    try:
        while True:
            if time.monotonic() > counted_at + 1:  # workers come and go
                threads = sum(client.nthreads().values())
                room, counted_at = _QUEUED_FOR_EACH_THREAD * max(threads, 2), time.monotonic()
            for job in islice(waiting, max(room - queued.count(), 0)):
                queued.add(client.submit(_unpack_and_run, _pack(job), pure=False))
            if queued.is_empty():
                return
            keep(*next(queued).result())
    except KilledWorker:
        raise InputError(_DIED) from None
    except ImportError as error:
        raise InputError(f"the cluster's workers lack a package that this study needs: {error}") from None
    except (CancelledError, OSError):
        raise InputError(
            "the connection to the scheduler was lost; a study with a folder can resume"
        ) from None


def _pack(job: Job) -> bytes:
    """Each job unpacks a copy of its own, so that a worker's threads share no state."""
    try:
        return cloudpickle.dumps(job)
    except Exception as error:
        problem, method, _ = job.trials[0].key
        raise InputError(
            f"{problem} or {method} cannot be sent to a worker ({error}); use one worker"
        ) from None


def _unpack_and_run(packed: bytes) -> list[Record]:
    return cloudpickle.loads(packed)()
