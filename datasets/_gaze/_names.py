"""What the name of a column says: its role, and its units."""

import re
from functools import lru_cache

EYES = {"left": "left_", "right": "right_", "gaze": ""}  # each eye, and the prefix of its roles
ROLES = (
    *(prefix + part for prefix in EYES.values() for part in ("x", "y", "valid", "confidence")),
    *("target_x", "target_y", "target_id", "time", "trial"),
)

_WORDS = {
    "left": "left l",
    "right": "right r",
    "x": "x horizontal",
    "y": "y vertical",
    "gaze": "gaze bpog pog por regard g",
    "target": "target targ tar tgt stimulus stim dot true t",
    "id": "id index number nr",
    "valid": "validity valid v",
    "confidence": "confidence conf",
    "time": "timestamp time",
    "recording": "recording",
    "pixels": "pixels pixel pix px",
    "fractions": "normalized normalised norm",
    "degrees": "degrees degree deg dva",
    "mm": "mm",
    "s": "seconds secs sec s",
    "ms": "milliseconds msec ms",
    "us": "microseconds usec us",
    "ns": "nanoseconds nsec ns",
    "": "point position pos coordinate coord location actual eye raw screen on of display area dacs mcs adcs "
    "average avg binocular device system tracker sample",
}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
_WORD = re.compile("|".join(sorted(_MEANINGS, key=len, reverse=True)))
_UNITS = ("pixels", None, "fractions", "degrees", "mm", "s", "ms", "us", "ns")  # in order of preference
_SUFFIX = re.compile(r"[\[(].*")
_TRIAL = re.compile("trial(id|index|number|num|nr|no)?")
_PERSON = re.compile(
    "(participant|subject|subj|sub|respondent|observer|person|ppt?)(id|name|number|num|nr|no|code|label)?"
    "|(prolific)?pid|recordingsessionlabel"
)


@lru_cache(maxsize=4096)
def plain_name(name: str) -> str:
    """A name without its letter case, its punctuation and any suffix in brackets."""
    return re.sub(r"[\W_]+", "", _SUFFIX.sub("", name)).casefold()


def is_same_name(first: str, second: str) -> bool:
    """Whether two names of columns differ only in what `plain_name` takes away."""
    return plain_name(first) == plain_name(second)


def units_in(name: str) -> str | None:
    """The units of position or time that a column's name states."""
    spelled = re.sub("(?<=[a-z])(?=[A-Z])", " ", name).casefold()
    words = re.findall("[a-z]+", spelled.replace("\N{GREEK SMALL LETTER MU}", "u").replace("°", " deg"))
    joined = [meaning for word in words for meaning in _meanings(word) if meaning != "s"]  # as in DACSmm
    meanings = [*map(_MEANINGS.get, words), *joined]
    return next((units for units in _UNITS if units and units in meanings), None)


@lru_cache(maxsize=4096)
def role_of(name: str) -> str | None:
    """The role that a column's name suggests, such as ``left_x`` for ``Gaze point left X [px]``."""
    plain = plain_name(name)
    words = set(_meanings(plain)) - {"", *_UNITS}
    if "eyepos" in plain or (plain.endswith("v") and "pog" not in plain):  # the head's place, a voltage
        return None
    if plain == "t" or words in ({"time"}, {"time", "recording"}, {"time", "gaze"}):
        return "time"
    if re.fullmatch("t_[mun]?s", name, re.IGNORECASE):
        return "time"
    if plain in ("target", "tar"):
        return "target_id"
    if _TRIAL.fullmatch(plain):
        return "trial"
    words.discard("gaze")
    return next((role for role in ROLES if words == set(role.split("_"))), None)


def names_people(name: str) -> bool:
    """Whether a column says whose samples these are."""
    return bool(_PERSON.fullmatch(plain_name(name)))


def preference(name: str) -> tuple[bool, int, bool]:
    """Least for a column that says that it is gaze, in pixels, and on the screen rather than the stimulus."""
    return "gaze" not in _meanings(plain_name(name)), _UNITS.index(units_in(name)), "mcs" in name.lower()


def _meanings(plain: str) -> list[str]:
    """What each word of a name means; nothing unless every word is known."""
    words = _WORD.findall(plain)
    return [_MEANINGS[word] for word in words] if "".join(words) == plain else []
