"""Points and planes, in millimetres."""

import math
from dataclasses import dataclass

Point2 = tuple[float, float]
Point3 = tuple[float, float, float]


def polar(centre: Point2, radius: float, degrees: float) -> Point2:
    angle = math.radians(degrees)
    return centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle)


def opposite(direction: Point3) -> Point3:
    x, y, z = direction
    return -x, -y, -z


@dataclass(frozen=True)
class Plane:
    """A plane as its reader sees it. `right` and `up` are perpendicular unit vectors."""

    name: str
    origin: Point3
    right: Point3
    up: Point3

    @property
    def normal(self) -> Point3:
        """Points at the reader."""
        (a, b, c), (d, e, f) = self.right, self.up
        return b * f - c * e, c * d - a * f, a * e - b * d

    def at(self, point: Point2, depth: float = 0.0) -> Point3:
        """The model coordinates of a point in the plane, or `depth` behind it."""
        x, y, z = (
            origin + point[0] * right + point[1] * up - depth * normal
            for origin, right, up, normal in zip(
                self.origin, self.right, self.up, self.normal, strict=True
            )
        )
        return x, y, z
