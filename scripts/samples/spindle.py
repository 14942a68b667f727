"""A small assembly: a rotor that turns on a body's boss, under a washer. Sizes are in mm."""

from dataclasses import dataclass

from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.TopoDS import TopoDS_Shape

import kernel
from part21 import Data
from pmi import Deviations, Diameter, Face
from product_writer import Component, Product
from semantic_writer import SemanticWriter
from space import Point3

BOSS, BORE = 20, 20.1


def _cylinder(base: Point3, diameter: float, height: float) -> TopoDS_Shape:
    axis = gp_Ax2(gp_Pnt(*base), gp_Dir(0, 0, 1))
    return BRepPrimAPI_MakeCylinder(axis, diameter / 2, height).Shape()


def _drilled(shape: TopoDS_Shape, x: float, y: float, diameter: float) -> TopoDS_Shape:
    return BRepAlgoAPI_Cut(shape, _cylinder((x, y, -100), diameter, 200)).Shape()


def _filleted(shape: TopoDS_Shape, on_edge: Point3, radius: float) -> TopoDS_Shape:
    fillet = BRepFilletAPI_MakeFillet(shape)
    fillet.Add(radius, kernel.edge_at(shape, on_edge))
    return fillet.Shape()


def _product(
    data: Data, name: str, revision: str, shape: TopoDS_Shape, fit: Diameter | None = None
) -> Product:
    named = [fit.feature] if fit and isinstance(fit.feature, Face) else []
    product = Product(
        data,
        part_number=f"SP-{name.upper()}",
        name=name,
        revision=revision,
        solid=kernel.only_solid(shape),
        named_faces=named,
    )
    if fit:
        SemanticWriter(product, []).presented_item(fit)
    return product


@dataclass(frozen=True)
class Body:
    revision: str = "A"
    thickness: float = 10
    boss_x: float = 10
    boss_height: float = 24
    has_fillet_and_hole: bool = False

    def write(self, data: Data) -> Product:
        x, top = self.boss_x, self.thickness + self.boss_height
        shape = BRepPrimAPI_MakeBox(gp_Pnt(-50, -30, 0), gp_Pnt(50, 40, self.thickness)).Shape()
        boss = _cylinder((x, 0, self.thickness), BOSS, self.boss_height)
        shape = BRepAlgoAPI_Fuse(shape, boss).Shape()
        if self.has_fillet_and_hole:
            shape = _drilled(_filleted(shape, (x, BOSS / 2, top), 2), -38, 28, 9)
        journal = Face("Journal", (x, BOSS / 2, self.thickness + 1))
        fit = Diameter(journal, BOSS, Deviations(-0.02, 0))
        return _product(data, "body", self.revision, shape, fit)


@dataclass(frozen=True)
class Rotor:
    revision: str = "A"
    thickness: float = 12
    origin: Point3 = (0, 0, 0)
    has_fillet_and_hole: bool = False

    def write(self, data: Data) -> Product:
        x, y, z = self.origin
        shape = _drilled(_cylinder(self.origin, 56, self.thickness), x, y, BORE)
        shape = _drilled(shape, x + 21, y, 6)
        if self.has_fillet_and_hole:
            shape = _drilled(_filleted(shape, (x, y + 28, z + self.thickness), 2), x, y + 21, 4)
        fit = Diameter(Face("Bore", (x, y + BORE / 2, z + 1)), BORE, Deviations(0, 0.03))
        return _product(data, "rotor", self.revision, shape, fit)


def write_assembly(data: Data) -> Product:
    """The rotor is turned by 30°, which no constraint holds."""
    body, rotor = Body(), Rotor()
    washer = _product(data, "washer", "A", _drilled(_cylinder((0, 0, 0), 32, 2), 0, 0, 20.4))
    seat = (body.boss_x, 0, body.thickness)
    components = [
        Component(body.write(data), (0, 0, 0), 0),
        Component(rotor.write(data), seat, 30),
        Component(washer, (body.boss_x, 0, body.thickness + rotor.thickness), 0),
    ]
    return Product(data, part_number="SP", name="spindle", revision="A", components=components)


FILES = {
    "spindle.stp": write_assembly,
    "body-b.stp": Body("B", thickness=16, boss_x=18, boss_height=30).write,
    "body-c.stp": Body("C", thickness=13, has_fillet_and_hole=True).write,
    "rotor-b.stp": Rotor("B", thickness=15, origin=(5, -4, 3), has_fillet_and_hole=True).write,
}
