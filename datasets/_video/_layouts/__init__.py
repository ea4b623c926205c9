"""Where each benchmark keeps its frames and ground truth, and which frames it scores."""

from ._finding import read_targets
from ._otb import labelled_images
from ._target import Rules, Target, find_images, plain_name
