"""wildtune avr"""

from .._group import command_group
from ._check import check
from ._fit import fit
from ._model import model
from ._tune import tune

commands = command_group("Tune and check a voltage regulator's gains.", "wildtune avr tune")
commands.command()(tune)
commands.command()(check)
commands.command()(fit)
commands.command()(model)
