"""UAV123 (Mueller, Smith and Ghanem, 2016): ``anno/UAV123/NAME.txt``, and frames in ``data_seq/UAV123/``."""

from pathlib import Path

from wildtune._support import InputError

from .._boxes import read_boxes
from .._images import list_images, numeric_order
from ._rules import labelled
from ._target import Rules, Target

# The frames at which NAME_2, NAME_3 and so on start in the folder NAME. The benchmark's files do not say.
_STARTS = {
    "bird1": (775, 1573), "car1": (751, 1627), "car6": (487, 1807, 2953, 3925), "car8": (1357,),
    "car16": (415,), "group1": (1333, 2515, 3925), "group2": (907, 1771), "group3": (1567, 2827, 4369),
    "person2": (1189,), "person4": (1501,), "person5": (877,), "person7": (1249,), "person8": (1075,),
    "person12": (601,), "person14": (847, 1813), "person17": (1501,), "person19": (1243, 2791),
    "truck4": (577,), "uav1": (1555, 2473),
}  # fmt: skip


def uav123_targets(path: Path) -> list[Target]:
    """The targets of the root, of a folder such as ``anno/UAV20L`` or of one file in it; else none."""
    if not path.is_file():
        path = next((each for each in sorted(path.glob("anno/UAV123*")) if each.is_dir()), path)
    folder = (path.parent if path.is_file() else path).resolve()
    if folder.parent.name != "anno" or not folder.name.startswith("UAV"):
        return []
    files = [path] if path.is_file() else sorted(path.glob("[!.]*.txt"), key=numeric_order)
    frames = folder.parent.parent / "data_seq" / folder.name
    return [_target(file, frames if frames.is_dir() else frames.with_name("UAV123")) for file in files]


def _target(file: Path, frames: Path) -> Target:
    truth, (video, _, part) = read_boxes(file), file.stem.rpartition("_")
    folder, first = frames / file.stem, 1
    if part.isdecimal() and not folder.is_dir() and (frames / video).is_dir():
        folder, first = frames / video, _first_frame(file, frames / video, int(part), len(truth))
    return Target(file.stem, file.stem, file, truth, (), Rules("UAV123", labelled(truth)), folder, first)


def _first_frame(file: Path, folder: Path, part: int, length: int) -> int:
    """The published start; or, for other data laid out alike, the one that the parts' lengths imply."""
    if part <= 1:
        return 1
    count, starts = len(list_images(folder)), _STARTS.get(folder.name, ())
    if folder.parent.name == "UAV123" and part - 2 < len(starts) and starts[part - 2] + length <= count + 1:
        return starts[part - 2]
    files = sorted(file.parent.glob(f"{folder.name}_[0-9]*.txt"), key=numeric_order)
    lengths = [len(read_boxes(each)) for each in files]
    for shared in (0, 1):  # frames that a part has in common with the next
        if sum(lengths) - shared * (len(files) - 1) == count:
            return 1 + sum(each - shared for each in lengths[: files.index(file)])
    raise InputError(f"cannot tell at which of the {count:,} frames in {folder} these boxes start", file)
