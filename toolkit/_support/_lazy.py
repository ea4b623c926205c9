"""Package attributes that are imported on first use, so that each command loads only what it needs."""

import ast
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any


def lazy_exports(package: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """Return a package's ``__getattr__`` and ``__dir__``.

    The names are those that its ``__init__.py`` imports under ``if TYPE_CHECKING``, so one statement
    serves editors, type checkers and the running program.
    """
    module = sys.modules[package]
    file = Path(str(module.__file__))

    def get(name: str) -> Any:
        homes = _homes(file)
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        source = import_module(f"{package}.{homes[name] or name}")
        setattr(module, name, getattr(source, name) if homes[name] else source)
        return getattr(module, name)

    def public() -> list[str]:
        return list(vars(module).get("__all__") or _homes(file))

    return get, public


@cache
def _homes(file: Path) -> dict[str, str | None]:
    """The submodule that holds each name, or None for a name that is itself a submodule."""
    blocks = [node for node in ast.parse(file.read_bytes()).body if isinstance(node, ast.If)]
    imports = [node for block in blocks for node in block.body if isinstance(node, ast.ImportFrom)]
    homes: dict[str, str | None] = {}
    for node in imports:
        names = [alias.name for alias in node.names]
        if names == ["*"]:  # all that a lazy subpackage offers
            names = list(_homes(file.parent / str(node.module) / file.name))
        homes |= dict.fromkeys(names, node.module)
    return homes
