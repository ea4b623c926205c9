"""What a user who waits is shown."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


@contextmanager
def telling(listener: Callable[[str], None]) -> Iterator[None]:
    """Within this block, which is one command, `listener` hears why there is a wait."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def tell(reason: str) -> None:
    if listener := _listener.get():
        listener(reason)


@contextmanager
def progress_bar(title: str, total: int | None, *, show: bool = True) -> Iterator[Callable[..., None]]:
    """Yield ``advance(steps=1, note="")``. With `show` false it does nothing and imports nothing."""
    if not show:
        yield lambda steps=1, note="": None
        return

    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(elapsed_when_finished=True),
        progress.TextColumn("{task.fields[note]}", markup=False),
    )
    with progress.Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as bar:
        task = bar.add_task(title, total=total, note="")
        yield lambda steps=1, note="": bar.update(task, advance=steps, note=note)
