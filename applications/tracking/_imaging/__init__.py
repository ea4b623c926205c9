"""Frames, the target's pose in them, and patches cut from them."""

from ._patches import cut, size_of
from ._pose import Pose
from ._types import Bins, Box, Image, Single, Spectrum
