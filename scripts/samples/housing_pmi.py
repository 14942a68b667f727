"""The bearing housing's PMI, and where each callout is drawn."""

from drafting import ROW, Drawing
from housing import Housing
from pmi import (
    Axis,
    Basic,
    Callout,
    Characteristic,
    Datum,
    Deviations,
    Diameter,
    Distance,
    HoleFit,
    Limits,
    Note,
    Roughness,
    Tolerance,
    View,
)
from space import Plane, Point2, polar

_X, _Y, _Z = (1, 0, 0), (0, 1, 0), (0, 0, 1)
_LEFT, _RIGHT = -1, 1


def views(part: Housing) -> list[View]:
    layout = _Layout(part)
    front = (*layout.base(), *layout.seat(), *layout.bore(), *layout.cover_holes(), layout.note())
    top = (*layout.cover_face(), *layout.bolt_holes(), *layout.dowel_holes())
    window = 2 * part.base_length
    return [
        View(Plane("Front", (0, 0, part.centre_height), _X, _Z), window, front),
        View(Plane("Top", (0, 0, part.base_thickness), _X, _Y), window, top),
    ]


class _Layout:
    """Points are (x, z) on the two upright planes and (x, y) on the two level ones."""

    def __init__(self, part: Housing) -> None:
        self.part = part
        self.a = Datum("A", part.mounting_face)
        self.b = Datum("B", part.seat)
        self.c = Datum("C", part.cover_face)
        self.cover_plane = Plane("Cover face plane", (0, part.cover_y, 0), _X, _Z)
        self.base_front = Plane("Base front plane", (0, -part.base_width / 2, 0), _X, _Z)
        self.base_top = Plane("Base top plane", (0, 0, part.base_thickness), _X, _Y)
        self.shaft_plane = Plane("Shaft plane", (0, 0, part.centre_height), _X, _Y)
        self.centre = (0, part.centre_height)
        self.end = part.base_length / 2

    def base(self) -> list[Callout]:
        part, plane, top = self.part, self.base_front, self.part.base_thickness
        flatness = Tolerance(Characteristic.FLATNESS, part.mounting_face, 0.05)
        thickness = Distance(part.mounting_face, part.base_top, top, Deviations(-0.2, 0.2))
        corner, x = part.corner_radius - self.end, -self.end - 12
        frame = (x, -12)
        return [
            Callout("Datum A", self.a, Drawing(plane).datum_symbol("A", (corner + 24, 0))),
            Callout(
                "Base flatness",
                flatness,
                Drawing(plane)
                .leader((corner + 6, 0), (corner + 6, frame[1]), frame)
                .frame(flatness.cells, frame, _LEFT),
            ),
            Callout(
                "Base thickness",
                thickness,
                Drawing(plane)
                .span((x, 0), (x, top), from_points=[(corner, 0), (corner, top)])
                .label(thickness.text, (x - 1, top / 2), _LEFT),
            ),
        ]

    def seat(self) -> list[Callout]:
        part, plane = self.part, self.cover_plane
        diameter = Diameter(part.seat, part.seat_diameter, HoleFit("H", 7))
        parallelism = Tolerance(Characteristic.PARALLELISM, diameter, 0.02, (self.a,))
        cylindricity = Tolerance(Characteristic.CYLINDRICITY, part.seat, 0.008)
        roughness = Roughness(part.seat, 0.8)
        height = Distance(
            part.mounting_face, Axis(part.seat), part.centre_height, Deviations(-0.05, 0.05)
        )
        radius, depth = part.seat_diameter / 2, part.seat_chamfer
        size, (x, y) = self._radial_leader(radius, 68, 34, 16, depth)
        texture, foot = self._radial_leader(radius, 15, 8, 12, depth)
        line, z = self.end + 12, part.centre_height
        return [
            Callout("Seat diameter", diameter, size.label(diameter.text, (x, y))),
            Callout(
                "Seat parallelism",
                parallelism,
                Drawing(plane).frame(parallelism.cells, (x, y - ROW)),
            ),
            Callout(
                "Seat cylindricity",
                cylindricity,
                Drawing(plane).frame(cylindricity.cells, (x, y - 2 * ROW)),
            ),
            Callout("Datum B", self.b, Drawing(plane).datum_symbol("B", (x + 14, y - 2.5 * ROW))),
            Callout(
                "Seat roughness",
                roughness,
                texture.texture_symbol(roughness.text, (foot[0] - 4, foot[1])),
            ),
            Callout(
                "Centre height",
                height,
                Drawing(plane)
                .span((line, 0), (line, z), from_points=[(self.end, 0), self.centre])
                .label(height.text, (line + 1, z / 2)),
            ),
        ]

    def bore(self) -> list[Callout]:
        part = self.part
        diameter = Diameter(part.clearance_bore, part.clearance_diameter, Deviations(-0.2, 0.2))
        runout = Tolerance(Characteristic.CIRCULAR_RUNOUT, part.shoulder, 0.02, (self.b,))
        radius = part.clearance_diameter / 2
        shoulder = (radius + part.seat_diameter / 2) / 2
        size, label = self._radial_leader(radius, 108, 32, -6, part.seat_depth)
        control, frame = self._radial_leader(shoulder, 160, 16, -6, part.seat_depth)
        return [
            Callout("Clearance bore diameter", diameter, size.label(diameter.text, label, _LEFT)),
            Callout("Shoulder runout", runout, control.frame(runout.cells, frame, _LEFT)),
        ]

    def cover_holes(self) -> list[Callout]:
        part = self.part
        diameter = Diameter(part.cover_holes, part.cover_hole_diameter, Deviations(-0.1, 0.1))
        position = Tolerance(
            Characteristic.POSITION, diameter, 0.2, (self.c, self.b), maximum_material=True
        )
        centre = part.cover_hole_centres[1]
        return _hole_callouts("Cover hole", diameter, position, self.cover_plane, centre, 135, 36)

    def note(self) -> Callout:
        note = Note("BREAK SHARP EDGES 0.2 TO 0.5")
        centre = (0, self.part.centre_height + self.part.body_radius + 44)
        return Callout("Edge note", note, Drawing(self.cover_plane).text(note.text, centre))

    def cover_face(self) -> list[Callout]:
        part, plane = self.part, self.shaft_plane
        squareness = Tolerance(Characteristic.PERPENDICULARITY, part.cover_face, 0.03, (self.b,))
        depth = Distance(part.cover_face, part.shoulder, part.seat_depth, Deviations(0, 0.1))
        front, back, x = part.cover_y, part.shoulder_y, -self.end - 12
        edges = [(-part.body_radius, front), (-part.seat_diameter / 2, back)]
        tip = (4 - part.body_radius, front)
        frame = (tip[0] + 6, -part.base_width / 2 - 14)
        return [
            Callout(
                "Cover face perpendicularity",
                squareness,
                Drawing(plane)
                .leader(tip, (tip[0], frame[1]), frame)
                .frame(squareness.cells, frame),
            ),
            Callout(
                "Datum C",
                self.c,
                Drawing(plane).datum_symbol("C", (frame[0] + 14, frame[1] - ROW / 2)),
            ),
            Callout(
                "Seat depth",
                depth,
                Drawing(plane)
                .span((x, front), (x, back), from_points=edges)
                .label(depth.text, (x - 1, (front + back) / 2), _LEFT),
            ),
        ]

    def bolt_holes(self) -> list[Callout]:
        part, plane = self.part, self.base_top
        diameter = Diameter(part.bolt_holes, part.bolt_hole_diameter, Deviations(0, 0.27))
        position = Tolerance(
            Characteristic.POSITION, diameter, 0.5, (self.a, self.b, self.c), maximum_material=True
        )
        first, second = part.bolt_holes.members
        spacing = Distance(Axis(first), Axis(second), part.bolt_spacing, Basic())
        left, right = part.bolt_hole_centres
        y = -part.base_width / 2 - 52
        return [
            *_hole_callouts("Bolt hole", diameter, position, plane, right, -40, 50),
            Callout(
                "Bolt spacing",
                spacing,
                Drawing(plane)
                .span((left[0], y), (right[0], y), from_points=[left, right])
                .frame([spacing.text], (-5, y + ROW / 2 + 1)),
            ),
        ]

    def dowel_holes(self) -> list[Callout]:
        part, size = self.part, self.part.dowel_hole_diameter
        diameter = Diameter(part.dowel_holes, size, Limits(size, size + 0.012))
        datums = (self.a, self.b, self.c)
        position = Tolerance(Characteristic.POSITION, diameter, part.dowel_position, datums)
        centre = part.dowel_hole_centres[1]
        return _hole_callouts("Dowel hole", diameter, position, self.base_top, centre, -55, 58)

    def _radial_leader(
        self, radius: float, degrees: float, clearance: float, landing: float, depth: float
    ) -> tuple[Drawing, Point2]:
        """A leader from the bore that turns level `clearance` outside the body, and its end."""
        tip = polar(self.centre, radius, degrees)
        elbow = polar(self.centre, self.part.body_radius + clearance, degrees)
        end = elbow[0] + landing, elbow[1]
        return Drawing(self.cover_plane).leader(tip, elbow, end, depth=depth), end


def _hole_callouts(
    name: str,
    diameter: Diameter,
    position: Tolerance,
    plane: Plane,
    centre: Point2,
    degrees: float,
    reach: float,
) -> list[Callout]:
    """A diameter on a leader to one hole of a pattern, with the position frame below it."""
    tip, elbow = polar(centre, diameter.nominal / 2, degrees), polar(centre, reach, degrees)
    side = _RIGHT if elbow[0] > centre[0] else _LEFT
    x, y = elbow[0] + 5 * side, elbow[1]
    size = Drawing(plane).leader(tip, elbow, (x, y)).label(diameter.text, (x, y), side)
    frame = Drawing(plane).frame(position.cells, (x, y - ROW), side)
    return [
        Callout(f"{name} diameter", diameter, size),
        Callout(f"{name} position", position, frame),
    ]
