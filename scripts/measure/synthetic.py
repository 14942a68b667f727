"""Parts and assemblies of any size, for the benchmarks."""

import math
import sys
from pathlib import Path

from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakePolygon,
    BRepBuilderAPI_MakeWire,
)
from OCP.BRepPrimAPI import BRepPrimAPI_MakeCylinder, BRepPrimAPI_MakePrism
from OCP.gp import gp_Ax2, gp_Circ, gp_Dir, gp_Pnt, gp_Vec
from OCP.TopoDS import TopoDS_Shape

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "samples"))

import kernel
from make import header
from part21 import Data
from product_writer import Component, Product

PITCH = 10.0
Hole = tuple[float, float, float]


def grid(count: int) -> list[Hole]:
    """As x, y and radius."""
    side = math.ceil(math.sqrt(count))
    return [(PITCH * (1 + n % side), PITCH * (1 + n // side), 2.0) for n in range(count)]


def plate(holes: list[Hole], thickness: float = 5) -> TopoDS_Shape:
    x, y = (max(hole[axis] for hole in holes) + PITCH + 3 * axis for axis in (0, 1))
    corners = [gp_Pnt(*corner, 0) for corner in ((0, 0), (x, 0), (x, y), (0, y))]
    face = BRepBuilderAPI_MakeFace(BRepBuilderAPI_MakePolygon(*corners, True).Wire())
    for x, y, radius in holes:
        circle = gp_Circ(gp_Ax2(gp_Pnt(x, y, 0), gp_Dir(0, 0, -1)), radius)
        face.Add(BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(circle).Edge()).Wire())
    return BRepPrimAPI_MakePrism(face.Face(), gp_Vec(0, 0, thickness)).Shape()


def revisions(faces: int) -> tuple[str, str]:
    """A plate, and then with a third of its holes moved, a third bored, and one left out."""
    holes = grid(faces - 6)
    changed = [
        (x + (n % 3 == 1), y, radius + (n % 3 == 2)) for n, (x, y, radius) in enumerate(holes)
    ]
    return kernel.step_text(plate(holes)), kernel.step_text(plate(changed[1:]))


def assembly(occurrences: int) -> str:
    """A plate with a pin in each hole, and a cap on each pin that also rests on the plate."""
    data, holes = Data(), grid(occurrences // 2)

    def part(name: str, solid: TopoDS_Shape) -> Product:
        return Product(data, part_number=name, name=name, revision="A", solid=solid)

    pin = part("pin", BRepPrimAPI_MakeCylinder(1.9, 5).Shape())
    cap = part("cap", BRepPrimAPI_MakeCylinder(4, 2).Shape())
    components = [Component(part("plate", plate(holes)), (0, 0, 0), 0)]
    components += [
        Component(own, (x, y, z), 0) for x, y, _ in holes for own, z in ((pin, 0), (cap, 5))
    ]
    Product(data, part_number="board", name="board", revision="A", components=components)
    return data.exchange_file(header("board.stp", "Pins in a plate"))
