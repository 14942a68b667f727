"""Draws callouts as strokes: text, frames, symbols, leaders and dimension lines."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import font
from font import Stroke
from space import Plane, Point2, Point3, polar

ROW = 2 * font.HEIGHT
"""The height of a frame, and the pitch of stacked callouts."""

_PADDING = 1.5
_ARROW = 3.0
_OVERSHOOT = 2.0


@dataclass
class Drawing:
    """The strokes of one callout, in model coordinates. Methods take points in the plane."""

    plane: Plane
    strokes: list[list[Point3]] = field(default_factory=list)

    def line(self, *points: Point2) -> "Drawing":
        self.strokes.append([self.plane.at(point) for point in points])
        return self

    def text(self, text: str, centre: Point2) -> "Drawing":
        start = centre[0] - font.width(text) / 2, centre[1] - font.HEIGHT / 2
        for stroke in font.strokes(text, start):
            self.line(*stroke)
        return self

    def label(self, text: str, end: Point2, side: int = 1) -> "Drawing":
        """Sets text to the right of `end`, or to its left when `side` is -1."""
        return self.text(text, (end[0] + side * (font.width(text) / 2 + _PADDING), end[1]))

    def frame(self, cells: Sequence[str], end: Point2, side: int = 1) -> "Drawing":
        """Draws a row of boxed cells to the right of `end`, or to its left when `side` is -1."""
        widths = [_cell_width(cell) for cell in cells]
        left = end[0] if side > 0 else end[0] - sum(widths)
        bottom, top = end[1] - ROW / 2, end[1] + ROW / 2
        self.line(*_box(left, bottom, left + sum(widths), top))
        for index, (cell, width) in enumerate(zip(cells, widths, strict=True)):
            if index > 0:
                self.line((left, bottom), (left, top))
            self.text(cell, (left + width / 2, end[1]))
            left += width
        return self

    def leader(self, tip: Point2, *path: Point2, depth: float = 0.0) -> "Drawing":
        """Draws an arrow at `tip`. A projection line reaches a feature `depth` behind the plane."""
        if depth:
            self.strokes.append([self.plane.at(tip), self.plane.at(tip, depth)])
        return self.line(tip, *path)._arrowhead(tip, path[0])

    def span(self, first: Point2, second: Point2, *, from_points: Sequence[Point2]) -> "Drawing":
        """Draws a dimension line, with an extension line to each end from `from_points`."""
        for start, end in zip(from_points, (first, second), strict=True):
            self.line(start, polar(end, _OVERSHOOT, _bearing(start, end)))
        return self.line(first, second)._arrowhead(first, second)._arrowhead(second, first)

    def datum_symbol(self, letter: str, foot: Point2) -> "Drawing":
        """Hangs a datum feature symbol below `foot`."""
        x, y = foot
        apex = x, y - 3
        self.line(apex, (x - 1.75, y), (x + 1.75, y), apex, (x, y - ROW))
        return self.frame([letter], (x - _cell_width(letter) / 2, y - 1.5 * ROW))

    def texture_symbol(self, text: str, foot: Point2) -> "Drawing":
        """Stands the ISO 1302 symbol for "material removal required" on `foot`."""
        short, bar, long = polar(foot, 5.5, 120), polar(foot, 5.5, 60), polar(foot, 12, 60)
        flag_end = long[0] + font.width(text) + 2 * _PADDING, long[1]
        self.line(bar, short, foot, long, flag_end)
        return self.label(text, (long[0], long[1] - ROW / 2))

    def _arrowhead(self, tip: Point2, tail: Point2) -> "Drawing":
        bearing = _bearing(tip, tail)
        return self.line(
            tip, polar(tip, _ARROW, bearing - 12), polar(tip, _ARROW, bearing + 12), tip
        )


def _cell_width(text: str) -> float:
    return max(ROW, font.width(text) + 2 * _PADDING)


def _bearing(start: Point2, end: Point2) -> float:
    return math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))


def _box(left: float, bottom: float, right: float, top: float) -> Stroke:
    return [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
