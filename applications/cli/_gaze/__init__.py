"""wildtune gaze"""

from .._group import command_group
from ._apply import apply
from ._fit import fit
from ._quality import quality

commands = command_group("Measure and correct an eye tracker's error.", "wildtune gaze fit calibration.tsv")
commands.command()(fit)
commands.command()(apply)
commands.command()(quality)
