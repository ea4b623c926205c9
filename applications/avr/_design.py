"""A design, as users hold it."""

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from wildtune._support import FilePath, to_json

from . import _report
from ._model import transfer_function
from ._tuning import Assessment

if TYPE_CHECKING:
    from control import TransferFunction
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True)
class Design(Assessment):
    """What `tune` and `check` return."""

    @property
    def controller(self) -> "TransferFunction":
        """The controller as a python-control system; a fractional one as the model that was scored."""
        import control

        return control.tf(*transfer_function(self._task.setting(self.gains)))

    def summary(self) -> str:
        """The design as the command prints it, beside the present gains and the classical rules."""
        return _report.summary(self)

    def as_dict(self) -> dict[str, Any]:
        """What ``--json`` prints and ``design.json`` holds."""
        return json.loads(to_json(_report.as_record(self)))

    def plot(self) -> "Figure":
        """The step response, beside that of the present gains or of the loop without a controller."""
        return _report.step_picture(self)

    def report(self, path: FilePath) -> None:
        """Write ``report.html``, its pictures and ``design.json`` into a folder.

        A name that ends in ``.html``, ``.json``, ``.png``, ``.svg`` or ``.pdf`` gives that file alone.
        """
        _report.write(self, path)
