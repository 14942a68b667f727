"""A plate with holes, written directly. Open CASCADE takes many minutes for 10,000 holes."""

from collections.abc import Sequence

from part21 import DERIVED, Data, Token
from product_writer import Placer
from space import Point3

Hole = tuple[float, float, float]
"""As x, y and radius."""

Loop = Sequence[tuple[Token, bool]]
"""Edges, each with whether the loop follows its direction."""

THICKNESS = 5.0
LEVELS = (0.0, THICKNESS)
UP = (0.0, 0.0, 1.0)


class _Writer(Placer):
    def vertex(self, at: Point3) -> Token:
        return self.data.add("VERTEX_POINT", "", self.point(at))

    def line(self, at: Point3, along: Point3, start: Token, end: Token) -> Token:
        vector = self.data.add("VECTOR", "", self.direction(along), 1.0)
        curve = self.data.add("LINE", "", self.point(at), vector)
        return self.data.add("EDGE_CURVE", "", start, end, curve, True)

    def face(self, surface: Token, same_sense: bool, loops: Sequence[Loop]) -> Token:
        add = self.data.add
        bounds = []
        for loop in loops:
            edges = [add("ORIENTED_EDGE", "", DERIVED, DERIVED, *use) for use in loop]
            bounds.append(add("FACE_BOUND", "", add("EDGE_LOOP", "", edges), True))
        return add("ADVANCED_FACE", "", bounds, surface, same_sense)

    def hole(self, x: float, y: float, radius: float) -> tuple[Token, list[Token]]:
        """Its wall, and its lower and upper rim."""
        add = self.data.add
        ends = [self.vertex((x + radius, y, z)) for z in LEVELS]
        circles = [add("CIRCLE", "", self.placement((x, y, z)), radius) for z in LEVELS]
        low, high = (
            add("EDGE_CURVE", "", end, end, circle, True)
            for end, circle in zip(ends, circles, strict=True)
        )
        seam = self.line((x + radius, y, 0.0), UP, *ends)
        surface = add("CYLINDRICAL_SURFACE", "", self.placement((x, y, 0.0)), radius)
        loop = [(low, False), (seam, True), (high, True), (seam, False)]
        return self.face(surface, False, [loop]), [low, high]

    def sides(self, width: float, depth: float) -> tuple[list[Token], list[list[Token]]]:
        """The four faces, and their lower and upper edges, anticlockwise from above."""
        corners = [(0.0, 0.0), (width, 0.0), (width, depth), (0.0, depth)]
        runs = [(1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (-1.0, 0.0, 0.0), (0.0, -1.0, 0.0)]
        ends = [[self.vertex((x, y, z)) for x, y in corners] for z in LEVELS]
        low, high = (
            [self.line((*corners[n], z), runs[n], own[n], own[(n + 1) % 4]) for n in range(4)]
            for z, own in zip(LEVELS, ends, strict=True)
        )
        posts = [self.line((*corners[n], 0.0), UP, ends[0][n], ends[1][n]) for n in range(4)]
        faces = []
        for n in range(4):
            plane = self.data.add(
                "PLANE", "", self.placement((*corners[n], 0.0), runs[n - 1], runs[n])
            )
            loop = [(low[n], True), (posts[(n + 1) % 4], True), (high[n], False), (posts[n], False)]
            faces.append(self.face(plane, True, [loop]))
        return faces, [low, high]


def write(data: Data, width: float, depth: float, holes: Sequence[Hole]) -> Token:
    """Returns the `manifold_solid_brep`."""
    writer = _Writer(data)
    faces, outlines = writer.sides(width, depth)
    bored = [writer.hole(*hole) for hole in holes]
    for level, z in enumerate(LEVELS):
        is_top = level == 1
        outline = [(edge, is_top) for edge in outlines[level][:: 1 if is_top else -1]]
        inner = [[(rims[level], not is_top)] for _, rims in bored]
        plane = data.add("PLANE", "", writer.placement((0.0, 0.0, z)))
        faces.append(writer.face(plane, is_top, [outline, *inner]))
    shell = data.add("CLOSED_SHELL", "", faces + [wall for wall, _ in bored])
    return data.add("MANIFOLD_SOLID_BREP", "", shell)
