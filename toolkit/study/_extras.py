"""Optional libraries, and the line that installs one that is missing."""

import logging
import warnings
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from .._support import InputError


def require(module: str, purpose: str) -> ModuleType:
    package = module.partition(".")[0]
    if find_spec(package) is None:
        raise InputError(f"{purpose} needs the package {package}. Install it with: pip install {package}")
    handlers = logging.root.handlers[:]
    with warnings.catch_warnings():  # importing pycma changes the filters, and NiaPy sets up logging
        imported = import_module(module)
    logging.root.handlers[:] = handlers
    return imported
