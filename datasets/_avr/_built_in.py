"""The built-in voltage-regulator models: each is a model file in this folder."""

import tomllib
from pathlib import Path

from wildtune._support import check_choice


def avr_models() -> dict[str, str]:
    """List the built-in voltage-regulator models.

    Returns
    -------
    dict
        Each name, which `avr.tune` and `avr.check` take as their plant, with a line about it.

    Examples
    --------
    >>> list(avr_models())
    ['ac8b', 'standard']
    """
    return {name: tomllib.loads(path.read_text("utf-8"))["name"] for name, path in model_files().items()}


def model_files() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(__file__).parent.glob("*.toml"))}


def model_text(name: str) -> str:
    """A built-in model as a file to start from."""
    check_choice("model", name.lower(), model_files())
    return model_files()[name.lower()].read_text("utf-8")
