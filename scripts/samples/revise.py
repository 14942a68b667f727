"""revise.py ASSEMBLY FACES moved|thicker OUT: revises one part of an assembly, for the tests.

The part is the first solid with that many faces, in its own coordinates. It is put in another
coordinate frame, or made 5 mm thicker: its thinnest direction grows away from the origin.
"""

import sys
from pathlib import Path

from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepBuilderAPI import BRepBuilderAPI_Transform
from OCP.BRepGProp import BRepGProp
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.gp import gp_Ax1, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS, TopoDS_Shape

import kernel


def moved(solid: TopoDS_Shape) -> TopoDS_Shape:
    motion = gp_Trsf()
    motion.SetRotation(gp_Ax1(gp_Pnt(11, -7, 23), gp_Dir(1, 2, 3)), 1.1)
    return BRepBuilderAPI_Transform(solid, motion, True).Shape()


def thicker(solid: TopoDS_Shape) -> TopoDS_Shape:
    def middle(face: TopoDS_Shape) -> gp_Vec:
        properties = GProp_GProps()
        BRepGProp.SurfaceProperties_s(face, properties)
        return gp_Vec(properties.CentreOfMass().XYZ())

    broad = sorted(kernel.faces(solid), key=kernel.area)[-2:]
    normal = gp_Vec(BRepAdaptor_Surface(TopoDS.Face(broad[0])).Plane().Axis().Direction())
    bottom, top = sorted(broad, key=lambda face: abs(middle(face).Dot(normal)))
    across = middle(top) - middle(bottom)
    return BRepPrimAPI_MakePrism(bottom, across + across.Normalized() * 5).Shape()


def main(assembly: str, faces: str, edit: str, out: str) -> None:
    solids = kernel.solids(kernel.read_step(Path(assembly)))
    placed = next(solid for solid in solids if len(kernel.faces(solid)) == int(faces))
    revised = {"moved": moved, "thicker": thicker}[edit](placed.Located(TopLoc_Location()))
    Path(out).write_text(kernel.step_text(revised), encoding="ascii")


if __name__ == "__main__":
    main(*sys.argv[1:])
