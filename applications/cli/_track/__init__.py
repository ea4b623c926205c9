"""wildtune track"""

from .._group import command_group
from ._run import run
from ._score import score

commands = command_group(
    "Follow an object through video, and score trackers.", "wildtune track run otb/Crossing"
)
commands.command()(run)
commands.command()(score)
