"""The files of voltage regulators, one format a file, and the built-in models."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._built_in import avr_models, model_text
    from ._dyr_file import DyrFile, DyrRecord, UnreadableRecord, read_dyr
    from ._model_file import (
        MACHINE,
        MAX_ORDER,
        MAX_RANGES,
        ROTATING_EXCITER,
        Model,
        Parameters,
        checked,
        read_built_in,
        read_model,
    )
    from ._model_writer import write_model
    from ._step_record import StepRecord, read_step_record, step_record

__getattr__, __dir__ = lazy_exports(__name__)
