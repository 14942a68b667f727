"""The bearing housing's sizes, and the faces that its PMI cites.

The mounting face is z = 0. The shaft runs along y, and the cover face looks towards -y.
"""

from dataclasses import dataclass

from pmi import Face, Pattern
from space import Point2, polar


@dataclass(frozen=True)
class Housing:
    """A pillow block for a 6205 ball bearing. Sizes are in millimetres."""

    part_number: str = "BH-6205"
    name: str = "Bearing housing"
    revision: str = "A"

    base_length: float = 140
    base_width: float = 40
    base_thickness: float = 14
    corner_radius: float = 6
    body_radius: float = 40
    body_width: float = 26
    centre_height: float = 45

    seat_diameter: float = 52
    seat_depth: float = 15
    seat_chamfer: float = 1
    clearance_diameter: float = 44

    cover_hole_diameter: float = 5
    cover_hole_depth: float = 12
    cover_hole_circle: float = 66
    bolt_hole_diameter: float = 11
    bolt_spacing: float = 110
    dowel_hole_diameter: float = 6
    dowel_offset: Point2 = (48, 14)
    dowel_position: float = 0.05

    @property
    def cover_y(self) -> float:
        return -self.body_width / 2

    @property
    def shoulder_y(self) -> float:
        return self.cover_y + self.seat_depth

    @property
    def cover_hole_centres(self) -> list[Point2]:
        """As (x, z), anticlockwise from the upper right."""
        centre, radius = (0, self.centre_height), self.cover_hole_circle / 2
        return [polar(centre, radius, degrees) for degrees in (45, 135, 225, 315)]

    @property
    def bolt_hole_centres(self) -> list[Point2]:
        """As (x, y), from left to right."""
        return [(-self.bolt_spacing / 2, 0), (self.bolt_spacing / 2, 0)]

    @property
    def dowel_hole_centres(self) -> list[Point2]:
        """As (x, y), from left to right."""
        x, y = self.dowel_offset
        return [(-x, y), (x, -y)]

    @property
    def mounting_face(self) -> Face:
        return Face("Mounting face", (0, 0, 0))

    @property
    def base_top(self) -> Face:
        return Face("Base top", (0, (self.base_width + self.body_width) / 4, self.base_thickness))

    @property
    def cover_face(self) -> Face:
        return self._above_axis("Cover face", self.cover_y, self.body_radius - 1)

    @property
    def seat(self) -> Face:
        return self._above_axis("Bearing seat", self.shoulder_y - 1, self.seat_diameter / 2)

    @property
    def shoulder(self) -> Face:
        radius = (self.seat_diameter + self.clearance_diameter) / 4
        return self._above_axis("Bearing shoulder", self.shoulder_y, radius)

    @property
    def clearance_bore(self) -> Face:
        radius = self.clearance_diameter / 2
        return self._above_axis("Shaft clearance bore", self.shoulder_y + 1, radius)

    @property
    def cover_holes(self) -> Pattern:
        radius = self.cover_hole_diameter / 2
        faces = (
            Face(f"Cover hole {number}", (x + radius, self.cover_y + 1, z))
            for number, (x, z) in enumerate(self.cover_hole_centres, 1)
        )
        return Pattern("Cover holes", tuple(faces))

    @property
    def bolt_holes(self) -> Pattern:
        return self._base_holes("Bolt hole", self.bolt_hole_centres, self.bolt_hole_diameter)

    @property
    def dowel_holes(self) -> Pattern:
        return self._base_holes("Dowel hole", self.dowel_hole_centres, self.dowel_hole_diameter)

    @property
    def named_faces(self) -> list[Face]:
        return [
            self.mounting_face,
            self.base_top,
            self.cover_face,
            self.seat,
            self.shoulder,
            self.clearance_bore,
            *self.cover_holes.members,
            *self.bolt_holes.members,
            *self.dowel_holes.members,
        ]

    def _above_axis(self, name: str, y: float, radius: float) -> Face:
        return Face(name, (0, y, self.centre_height + radius))

    def _base_holes(self, name: str, centres: list[Point2], diameter: float) -> Pattern:
        faces = (
            Face(f"{name} {number}", (x, y + diameter / 2, self.base_thickness / 2))
            for number, (x, y) in enumerate(centres, 1)
        )
        return Pattern(f"{name}s", tuple(faces))
