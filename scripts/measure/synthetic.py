"""Parts and assemblies of any size, for the benchmarks."""

import math
import sys
from pathlib import Path

from OCP.BRepPrimAPI import BRepPrimAPI_MakeCylinder
from OCP.TopoDS import TopoDS_Shape

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "samples"))

import plate
from make import header
from part21 import Data, Token
from plate import THICKNESS, Hole
from product_writer import Component, Product

PITCH = 10.0


def grid(count: int) -> list[Hole]:
    side = math.ceil(math.sqrt(count))
    return [(PITCH * (1 + n % side), PITCH * (1 + n // side), 2.0) for n in range(count)]


def part(data: Data, name: str, solid: TopoDS_Shape | Token) -> Product:
    return Product(data, part_number=name, name=name, revision="A", solid=solid)


def plate_with(data: Data, holes: list[Hole]) -> Product:
    width, depth = (PITCH * (math.isqrt(len(holes)) + more) for more in (3, 4))
    return part(data, "plate", plate.write(data, width, depth, holes))


def plate_file(holes: list[Hole]) -> str:
    data = Data()
    plate_with(data, holes)
    return data.exchange_file(header("plate.stp", "A plate with holes"))


def revisions(faces: int) -> tuple[str, str]:
    """A plate, and then with a third of its holes moved, a third bored, and one left out."""
    holes = grid(faces - 6)
    changed = [
        (x + (n % 3 == 1), y, radius + (n % 3 == 2)) for n, (x, y, radius) in enumerate(holes)
    ]
    return plate_file(holes), plate_file(changed[1:])


def assembly(occurrences: int) -> str:
    """A plate with a pin in each hole, and a cap on each pin that also rests on the plate."""
    data, holes = Data(), grid(occurrences // 2)
    pin = part(data, "pin", BRepPrimAPI_MakeCylinder(1.9, THICKNESS).Shape())
    cap = part(data, "cap", BRepPrimAPI_MakeCylinder(4, 2).Shape())
    components = [Component(plate_with(data, holes), (0, 0, 0), 0)]
    stack = ((pin, 0.0), (cap, THICKNESS))
    components += [Component(own, (x, y, z), 0) for x, y, _ in holes for own, z in stack]
    Product(data, part_number="board", name="board", revision="A", components=components)
    return data.exchange_file(header("board.stp", "Pins in a plate"))
