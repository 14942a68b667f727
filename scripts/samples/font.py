"""A single-stroke font: capitals, digits and the GD&T symbols that the samples use."""

from space import Point2, polar

Stroke = list[Point2]

HEIGHT = 3.5
"""The height of a capital, in millimetres."""

_GRID = HEIGHT / 6
_GAP = 1.6 * _GRID
_SPACE = 3 * _GRID


def _lines(code: str) -> list[Stroke]:
    """Decodes strokes: `|` separates them, and each pair of digits is a point on the grid."""
    return [[(int(x), int(y)) for x, y in map(list, stroke.split())] for stroke in code.split("|")]


def _ring(radius: float, x: float) -> Stroke:
    return [polar((x, 3), radius, degrees) for degrees in range(0, 361, 20)]


_CODES = {
    "A": "00 26 40|12 32",
    "B": "00 06 36 45 44 33 03|33 42 41 30 00",
    "C": "45 36 16 05 01 10 30 41",
    "D": "00 06 26 44 42 20 00",
    "E": "46 06 00 40|03 33",
    "F": "46 06 00|03 33",
    "G": "45 36 16 05 01 10 30 41 43 23",
    "H": "00 06|40 46|03 43",
    "I": "00 20|10 16|06 26",
    "J": "36 31 20 10 01",
    "K": "00 06|46 02|13 40",
    "L": "06 00 40",
    "M": "00 06 23 46 40",
    "N": "00 06 40 46",
    "O": "10 01 05 16 36 45 41 30 10",
    "P": "00 06 36 45 44 33 03",
    "Q": "10 01 05 16 36 45 41 30 10|22 40",
    "R": "00 06 36 45 44 33 03|23 40",
    "S": "45 36 16 05 04 13 33 42 41 30 10 01",
    "T": "06 46|26 20",
    "U": "06 01 10 30 41 46",
    "V": "06 20 46",
    "W": "06 10 24 30 46",
    "X": "00 46|06 40",
    "Y": "06 23 46|23 20",
    "Z": "06 46 00 40",
    "a": "04 24 33 30|32 12 01 10 20 31",
    "0": "10 01 05 16 26 35 31 20 10",
    "1": "04 26 20",
    "2": "05 16 36 45 44 00 40",
    "3": "05 16 36 45 44 33 23|33 42 41 30 10 01",
    "4": "26 02 42|34 30",
    "5": "46 06 04 34 43 41 30 10 01",
    "6": "36 26 04 01 10 30 41 42 33 03",
    "7": "06 46 10",
    "8": "13 04 05 16 36 45 44 33 13 02 01 10 30 41 42 33",
    "9": "10 20 42 45 36 16 05 04 13 43",
    "+": "03 43|21 25",
    "-": "03 43",
    "±": "04 44|22 26|00 40",
    "/": "00 36",
    "⏥": "01 25 85 61 01",
    "∥": "00 36|30 66",
    "⟂": "00 60|30 36",
    "↗": "00 46|24 46 33 24",
}

_GLYPHS: dict[str, list[Stroke]] = {
    **{character: _lines(code) for character, code in _CODES.items()},
    ".": [[(0, 0), (0.5, 0), (0.5, 0.5), (0, 0.5), (0, 0)]],
    "⌀": [_ring(2.5, 2.5), [(0.5, -0.5), (4.5, 6.5)]],
    "⌖": [_ring(2.4, 4), [(0, 3), (8, 3)], [(4, -1), (4, 7)]],
    "⌭": [_ring(2.2, 4.2), [(0, -0.1), (3.4, 6.1)], [(5, -0.1), (8.4, 6.1)]],
    "Ⓜ": [_ring(4, 4), _lines("21 25 42 65 61")[0]],
}


def _advance(character: str) -> float:
    if character == " ":
        return _SPACE
    return max(x for stroke in _GLYPHS[character] for x, _ in stroke) * _GRID + _GAP


def width(text: str) -> float:
    return sum(map(_advance, text)) - _GAP


def strokes(text: str, start: Point2) -> list[Stroke]:
    """Sets one line of text from the left end of its baseline."""
    left, base = start
    result: list[Stroke] = []
    for character in text:
        for stroke in _GLYPHS.get(character, []):
            result.append([(left + x * _GRID, base + y * _GRID) for x, y in stroke])
        left += _advance(character)
    return result
