"""How a model of a ``.dyr`` record is stated: its fields, those that may be tuned, and its diagram."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from types import SimpleNamespace

from wildtune._support import InputError

from ._diagram import Diagram, Value

Fields = SimpleNamespace  # a record's values as attributes, named as in its declaration
Draw = Callable[[Diagram, Fields], None]


class Role(Enum):
    """What a setting does, which decides where it is searched for."""

    GAIN = auto()
    INTEGRAL = auto()
    DERIVATIVE = auto()
    FILTER = auto()
    LEAD = auto()
    LAG = auto()
    LEAD_RATIO = auto()
    RATE_GAIN = auto()
    RATE_TIME = auto()


@dataclass(frozen=True)
class Declaration:
    """A model. A lead stands just before its lag among the `settings`, and a gain before its filter."""

    names: tuple[str, ...]
    fields: tuple[str, ...]
    draw: Draw
    settings: Mapping[str, Role] = field(default_factory=dict)


DECLARED: dict[str, Declaration] = {}


def declare(names: str, fields: str, **settings: Role) -> Callable[[Draw], Declaration]:
    """Make a function that draws a diagram into the declaration of the models with these `names`."""

    def decorate(draw: Draw) -> Declaration:
        declaration = Declaration(tuple(names.split()), tuple(fields.split()), draw, settings)
        DECLARED.update(dict.fromkeys(declaration.names, declaration))
        return declaration

    return decorate


@dataclass(frozen=True)
class Device:
    """A machine, an exciter or a stabiliser: the name of its model, and its values in the fields' order."""

    model: str
    values: tuple[float, ...]

    @property
    def declaration(self) -> Declaration:
        return DECLARED[self.model]

    @property
    def fields(self) -> dict[str, float]:
        return dict(zip(self.declaration.fields, self.values, strict=True))

    def check(self) -> None:
        for name, value in self.fields.items():
            if (
                name.startswith("T")
                and name != "THETAP"
                and value < 0
                and name not in ("TC", "TC1", "T1", "T3")
            ):
                raise InputError(f"{self.model}'s time constant {name} is negative: {value:g}")

    def doubts(self) -> Iterator[str]:
        """Values that cannot be meant as they stand, and what is made of them."""
        fields = self.fields
        for name, high in fields.items():
            if name.endswith("MAX") and high and high < fields.get(low := name[:-3] + "MIN", high):
                yield f"{self.model}'s {name} is below its {low}, so that limit is ignored"
        first, second = ("S10", "S12") if "S10" in fields else ("SE1", "SE2")
        e1, e2 = fields.get("E1", 1.0), fields.get("E2", 1.2)
        if e2 and fields.get(second) and (e2 - e1) * (e2 * fields[second] - e1 * fields[first]) <= 0:
            yield f"{self.model}'s saturation does not rise from {first} to {second}, so it is ignored"

    def draw(self, diagram: Diagram, settings: Mapping[str, Value] = {}) -> None:
        """Add its blocks to a diagram. `settings`, in lower case, replace fields of the same name."""
        fields = {name: settings.get(name.lower(), value) for name, value in self.fields.items()}
        self.declaration.draw(diagram, Fields(**fields))
