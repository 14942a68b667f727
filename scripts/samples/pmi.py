"""What a part's PMI says, apart from how STEP stores it. Lengths are in millimetres."""

from dataclasses import dataclass
from enum import Enum

from drafting import Drawing
from space import Plane, Point3


@dataclass(frozen=True)
class Face:
    """A face, found in the solid by a point inside its bounds."""

    name: str
    point: Point3


@dataclass(frozen=True)
class Pattern:
    name: str
    members: tuple[Face, ...]


@dataclass(frozen=True)
class Axis:
    of: Face


Feature = Face | Pattern | Axis


@dataclass(frozen=True)
class Deviations:
    lower: float
    upper: float


@dataclass(frozen=True)
class Limits:
    lower: float
    upper: float


@dataclass(frozen=True)
class HoleFit:
    """An ISO 286 tolerance class, such as H7."""

    letter: str
    grade: int


@dataclass(frozen=True)
class Basic:
    """Marks a theoretically exact dimension."""


Range = Deviations | Limits | HoleFit | Basic


def _value_text(nominal: float, allowed: Range) -> str:
    match allowed:
        case Deviations(lower, upper) if lower == -upper:
            return f"{nominal:g} ±{upper:g}"
        case Deviations(lower, upper):
            bounds = (f"{bound:+g}" if bound else "0" for bound in (upper, lower))
            return f"{nominal:g} {'/'.join(bounds)}"
        case Limits(lower, upper):
            return f"{lower:.3f}-{upper:.3f}"
        case HoleFit(letter, grade):
            return f"{nominal:g} {letter}{grade}"
        case Basic():
            return f"{nominal:g}"


@dataclass(frozen=True)
class Diameter:
    feature: Face | Pattern
    nominal: float
    allowed: Range

    @property
    def text(self) -> str:
        count = f"{len(self.feature.members)}X " if isinstance(self.feature, Pattern) else ""
        return f"{count}⌀{_value_text(self.nominal, self.allowed)}"


@dataclass(frozen=True)
class Distance:
    start: Feature
    end: Feature
    nominal: float
    allowed: Range

    @property
    def text(self) -> str:
        return _value_text(self.nominal, self.allowed)


@dataclass(frozen=True)
class Datum:
    letter: str
    feature: Face


class Characteristic(Enum):
    """A kind of tolerance. The name is its STEP entity's stem, and the value its symbol."""

    FLATNESS = "⏥"
    CYLINDRICITY = "⌭"
    PARALLELISM = "∥"
    PERPENDICULARITY = "⟂"
    POSITION = "⌖"
    CIRCULAR_RUNOUT = "↗"


@dataclass(frozen=True)
class Tolerance:
    """A geometric tolerance. One on a `Diameter` holds its axis within a cylindrical zone."""

    characteristic: Characteristic
    target: Face | Diameter
    magnitude: float
    datums: tuple[Datum, ...] = ()
    maximum_material: bool = False

    @property
    def cells(self) -> list[str]:
        zone = "⌀" if isinstance(self.target, Diameter) else ""
        modifier = "Ⓜ" if self.maximum_material else ""
        return [
            self.characteristic.value,
            f"{zone}{self.magnitude:g}{modifier}",
            *(datum.letter for datum in self.datums),
        ]


@dataclass(frozen=True)
class Roughness:
    feature: Face
    ra_micrometres: float

    @property
    def text(self) -> str:
        return f"Ra {self.ra_micrometres:g}"


@dataclass(frozen=True)
class Note:
    """Text that applies to the whole part."""

    text: str


Requirement = Datum | Diameter | Distance | Tolerance | Roughness | Note


@dataclass(frozen=True)
class Callout:
    name: str
    requirement: Requirement
    drawing: Drawing


@dataclass(frozen=True)
class View:
    """A saved view: a parallel projection onto a square window centred on the plane's origin."""

    plane: Plane
    window: float
    callouts: tuple[Callout, ...]
