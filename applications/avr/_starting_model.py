"""A model file to start from."""

from typing import Any

from wildtune._support import FilePath, InputError
from wildtune.datasets import model_text


def model_file(source: FilePath, bus: Any = None, id: Any = None) -> str:
    """The text of a built-in model, or of one unit of a ``.dyr`` file."""
    if bus is None and id is None and "." not in str(source):
        return model_text(str(source))
    from ._model import load_plant, unit_text

    if (unit := load_plant(source, bus=bus, id=id).unit) is None:
        raise InputError("this is a model file already; name a built-in model or a .dyr file", source)
    return unit_text(unit)
