"""The one writer. It leaves inputs alone, and replaces a file only with one that is whole."""

import errno
import os
import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from ._errors import InputError, check_choice
from ._types import FilePath

_protected: ContextVar[set[object] | None] = ContextVar("protected", default=None)


@contextmanager
def protecting_inputs() -> Iterator[None]:
    """Within this block, which is one command, no file that was given to `protect` can be an output."""
    token = _protected.set(set())
    try:
        yield
    finally:
        _protected.reset(token)


def protect(path: FilePath) -> None:
    """Note that a user's file is an input. Every reader does so as it opens one."""
    if (inputs := _protected.get()) is not None and Path(path).is_file():
        inputs.add(_identity(path))


def same_file(first: FilePath, second: FilePath) -> bool:
    """Whether two paths lead to one file, however they are spelt, and whether or not it exists yet."""
    first, second = _real(first), _real(second)
    try:
        return first == second or first.samefile(second)
    except OSError:
        return False


def check_output(path: FilePath, *inputs: FilePath | None) -> Path:
    """Refuse, before the work starts, a file that cannot be written or that is one of the `inputs`."""
    real = _real(path)
    if real.is_dir():
        raise InputError("this is a folder; name a file to write", path)
    named = any(each and same_file(real, each) for each in inputs)
    if real.exists() and (named or _identity(real) in (_protected.get() or ())):
        raise InputError("this is an input, and would be overwritten; choose another output", path)
    folder = next(parent for parent in real.parents if parent.exists())
    if not _is_stream(path) and not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"cannot write here: {folder} is not a writable folder", path)
    return Path(path)


def check_picture(path: FilePath, *inputs: FilePath | None) -> str:
    """As `check_output`, for a picture. Return the format that its suffix names."""
    suffix = check_output(path, *inputs).suffix.lower().lstrip(".") or "png"
    check_choice("picture format", suffix, ["png", "svg", "pdf", "jpg", "jpeg"])
    return suffix


@contextmanager
def atomic_path(path: FilePath, is_whole: Callable[[Path], bool] = Path.is_file) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which replaces `path` only once it is whole and on disk.

    A library that does not report failed writes needs `is_whole`, to read the scratch file back. A failure
    is an `OSError` that names `path`.
    """
    check_output(path)
    if _is_stream(path):
        yield Path(path)
        return
    real = _real(path)
    scratch = real.with_name(f".partial-{secrets.token_hex(4)}{Path(path).suffix}")
    try:
        real.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        if not is_whole(scratch):
            raise OSError(errno.EIO, "It came out incomplete; the disk may be full")
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())  # a network disk may tell only now that it is full
        if real.exists():
            shutil.copymode(real, scratch)
        scratch.replace(real)
    except OSError as error:
        if error.errno is None or error.filename not in (None, scratch, str(scratch)):
            raise
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        if scratch.exists():
            scratch.unlink()


def write_bytes(path: FilePath, content: bytes) -> None:
    """Write all of `content` or none."""
    with atomic_path(path, lambda scratch: scratch.stat().st_size == len(content)) as scratch:
        scratch.write_bytes(content)


def write_text(path: FilePath, text: str) -> None:
    """Write UTF-8 text, all of it or none."""
    write_bytes(path, text.encode("utf-8", "replace"))


def _real(path: FilePath) -> Path:
    """With links followed and ``..`` taken out, even behind a folder that does not exist."""
    return Path(os.path.realpath(path))


def _identity(path: FilePath) -> object:
    """The same for every name of a file. Some network disks give their files no numbers."""
    status = Path(path).stat()
    return (status.st_dev, status.st_ino) if status.st_ino else _real(path)


def _is_stream(path: FilePath) -> bool:
    """A device or a pipe is written to, never replaced."""
    return Path(path).exists() and not Path(path).is_file()
