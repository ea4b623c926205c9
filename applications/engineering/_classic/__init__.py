"""The textbook designs of the suite `engineering`."""

from typing import TYPE_CHECKING

from wildtune._support import lazy_exports

if TYPE_CHECKING:
    from ._machines import clutch_brake, gear_train, speed_reducer, spring, step_cone_pulley
    from ._structures import (
        cantilever_beam,
        pressure_vessel,
        pressure_vessel_continuous,
        three_bar_truss,
        tubular_column,
        welded_beam,
        welded_beam_of_cec2020,
    )

__getattr__, __dir__ = lazy_exports(__name__)
