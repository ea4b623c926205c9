"""BLAS on one thread. With more it rounds differently, so a seed's run would depend on the workers."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from typing import Any


class _OneThread:
    """A context that may nest, and that threads may share: the last to leave restores the user's setting."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._depth = 0
        self._before: list[tuple[Any, int]] = []

    def __enter__(self) -> None:
        with self._lock:
            if not self._depth:
                self._before = [(library, library.get_num_threads()) for library in _libraries()]
                for library, _ in self._before:
                    library.set_num_threads(1)
            self._depth += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._depth -= 1
            if not self._depth:
                for library, count in self._before:
                    library.set_num_threads(count)

    @contextmanager
    def lifted(self) -> Iterator[None]:
        """Step outside for a while, as for the user's objective."""
        self.__exit__()
        try:
            yield
        finally:
            self.__enter__()


@cache
def _libraries() -> list[Any]:
    from threadpoolctl import ThreadpoolController

    import_module("scipy.linalg")  # SciPy brings a BLAS of its own, which is found only once it is loaded
    return ThreadpoolController().select(user_api="blas").lib_controllers


one_thread = _OneThread()
