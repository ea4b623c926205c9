"""The limits by which a lab excludes recordings, and each recording's verdict."""

from dataclasses import dataclass

from wildtune._support import check_number

from ._definitions import HEADINGS, Measures


@dataclass(frozen=True, kw_only=True)
class Limits:
    """The most that each measure may be, or None. All but data loss, in percent, are in `units`."""

    units: str
    accuracy: float | None = None
    rms_s2s: float | None = None
    std: float | None = None
    data_loss: float | None = None

    def __post_init__(self) -> None:
        for name, limit in self.given().items():
            check_number(f"max_{name}", limit, 0)

    def given(self) -> dict[str, float]:
        """The limits that are set, by measure."""
        return {name: limit for name in HEADINGS if (limit := getattr(self, name, None)) is not None}

    def judge(self, measures: Measures, units: str) -> tuple[list[str], list[str]]:
        """In words, the limits that one eye exceeds, and those that cannot be applied to it."""
        exceeded, unjudged = [], []
        for name, limit in self.given().items():
            value, word = getattr(measures, name), HEADINGS[name].removesuffix(" (%)")
            if name != "data_loss" and units != self.units:
                unjudged.append(f"{word} is not judged, since the limit is in {self.units}")
            elif value != value:
                unjudged.append(f"{word} is unknown")
            elif value > limit * (1 + 1e-9):
                exceeded.append(f"{word} over {limit:g}{'%' * (name == 'data_loss')}")
        return exceeded, unjudged


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """One eye of one recording in a study.

    Attributes
    ----------
    recording : str
        The file's path within the study's folder.
    person : str or None
        The name in the column `by`, if the file holds several people.
    measures : Measures or None
        The eye's means over the targets, in `units`; None if the file could not be measured.
    excluded : bool
        Whether the eye is beyond a limit, or could not be measured. `reason` says which.
    notes : str
        Any warnings about the file, and the limits that could not be applied.
    """

    recording: str
    person: str | None = None
    measures: Measures | None = None
    units: str | None = None
    excluded: bool
    reason: str = ""
    notes: str = ""
