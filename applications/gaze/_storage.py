"""A correction's parts, to and from its JSON file."""

from wildtune._support import FilePath, InputError
from wildtune.datasets import EYES, UNITS, Section, read_correction, write_correction

from ._correction import MODELS, PUBLISHED, EyeFit, Frame, Map, NearestMap, SmoothMap
from ._geometry import ORIGINS, Ruler, Screen


def save(path: FilePath, fits: dict[str, EyeFit], ruler: Ruler, method: str, seed: int) -> None:
    """The fields of the dataclasses are the keys of the file, so renaming one makes a new format."""
    content = {"units": ruler.units, "screen": ruler.screen, "method": method, "seed": seed, "eyes": fits}
    write_correction(path, content)


def load(path: FilePath) -> tuple[dict[str, EyeFit], Ruler, str, int]:
    document = read_correction(path)
    eyes = document.section("eyes")
    fits = {eye: _eye(eyes.section(eye)) for eye in EYES if eye in eyes}
    if not fits:
        raise document.refuse("eyes", f"an object with one of {', '.join(EYES)}")
    units, screen = document.word("units", UNITS), _screen(document)
    ruler = Ruler.settle(units, screen, next(iter(fits.values())).targets)
    return fits, ruler, document.text("method"), document.count("seed")


def _screen(document: Section) -> Screen:
    saved = document.section("screen")
    shapes = {"pixels": (2,), "mm": (2,), "distance_mm": ()}
    sizes = {key: saved.array(key, *shape).tolist() for key, shape in shapes.items() if key in saved}
    try:
        return Screen(**sizes, origin=saved.word("origin", ORIGINS) if "origin" in saved else None)
    except InputError:
        raise document.refuse("screen", "a screen's geometry") from None


def _eye(saved: Section) -> EyeFit:
    model, targets = saved.word("model", ("none", *MODELS)), saved.array("targets", -1, 2)
    found = None if model == "none" else _map(saved.section("map"), model, len(targets))
    raw, held_out = saved.array("raw", len(targets), 2), saved.array("held_out", len(targets), 2, gaps=True)
    return EyeFit(model, found, targets, raw, held_out)


def _map(saved: Section, model: str, count: int) -> Map:
    if model == PUBLISHED:
        return NearestMap(saved.array("targets", count, 2), saved.array("matrices", count, 2, 2))
    place = saved.section("frame")
    frame = Frame(
        place.array("origin", 2), place.size("scale"), place.array("anchors", count, 2), place.size("width")
    )
    matrix = saved.array("matrix", 3, 3)
    if matrix[2].tolist() != [0, 0, 1]:
        raise saved.refuse("matrix", "affine")
    return SmoothMap(frame, matrix, saved.array("curvature", 2, 6), saved.array("own", count, 2, 3))
