"""Questions put to Open CASCADE about a shape, and its STEP reader and writer."""

import tempfile
from pathlib import Path

from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeVertex
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.BRepGProp import BRepGProp
from OCP.gp import gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.STEPControl import STEPControl_Reader, STEPControl_StepModelType, STEPControl_Writer
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Edge, TopoDS_Shape

from space import Point3

_DONE = IFSelect_ReturnStatus.IFSelect_RetDone


class ShapeError(Exception):
    """A shape could not be read or written, or is not what was asked for."""


def solids(shape: TopoDS_Shape) -> list[TopoDS_Shape]:
    return _parts(shape, TopAbs_ShapeEnum.TopAbs_SOLID)


def only_solid(shape: TopoDS_Shape) -> TopoDS_Shape:
    """The shape's one solid, which must be valid."""
    found = solids(shape)
    if len(found) != 1:
        raise ShapeError(f"expected one solid, found {len(found)}")
    if not BRepCheck_Analyzer(found[0]).IsValid():
        raise ShapeError("the solid fails BRepCheck")
    return found[0]


def edges(shape: TopoDS_Shape) -> list[TopoDS_Shape]:
    return _parts(shape, TopAbs_ShapeEnum.TopAbs_EDGE)


def faces(shape: TopoDS_Shape) -> list[TopoDS_Shape]:
    """In the order in which `step_text` lists them in the shell."""
    return _parts(shape, TopAbs_ShapeEnum.TopAbs_FACE)


def face_index(shape: TopoDS_Shape, point: Point3) -> int:
    """The place in `faces` of the one face that holds the point."""
    vertex = BRepBuilderAPI_MakeVertex(gp_Pnt(*point)).Vertex()
    found = [
        index
        for index, face in enumerate(faces(shape))
        if BRepExtrema_DistShapeShape(vertex, face).Value() < 1e-6
    ]
    if len(found) != 1:
        raise ShapeError(f"expected one face at {point}, found {len(found)}")
    return found[0]


def edge_at(shape: TopoDS_Shape, point: Point3) -> TopoDS_Edge:
    vertex = BRepBuilderAPI_MakeVertex(gp_Pnt(*point)).Vertex()
    nearest = min(edges(shape), key=lambda own: BRepExtrema_DistShapeShape(vertex, own).Value())
    return TopoDS.Edge(nearest)


def centre(shape: TopoDS_Shape) -> Point3:
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, properties)
    x, y, z = properties.CentreOfMass().Coord()
    return x, y, z


def volume(shape: TopoDS_Shape) -> float:
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, properties)
    return float(properties.Mass())


def area(shape: TopoDS_Shape) -> float:
    properties = GProp_GProps()
    BRepGProp.SurfaceProperties_s(shape, properties)
    return float(properties.Mass())


def read_step(path: Path) -> TopoDS_Shape:
    reader = STEPControl_Reader()
    if reader.ReadFile(str(path)) != _DONE:
        raise ShapeError("Open CASCADE cannot read the file")
    if reader.TransferRoots() == 0:
        raise ShapeError("the file holds no shape")
    return reader.OneShape()


def step_text(shape: TopoDS_Shape) -> str:
    """The shape as a STEP file in millimetres, without pcurves."""
    # The writer prints its statistics on standard output unless it is told not to.
    for printer in Message.DefaultMessenger_s().Printers():
        printer.SetTraceLevel(Message_Gravity.Message_Warning)
    writer = STEPControl_Writer()
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "solid.stp")
        transferred = writer.Transfer(shape, STEPControl_StepModelType.STEPControl_AsIs)
        if transferred != _DONE or writer.Write(str(path)) != _DONE:
            raise ShapeError("Open CASCADE cannot write the solid")
        return path.read_text(encoding="ascii")


def _parts(shape: TopoDS_Shape, kind: TopAbs_ShapeEnum) -> list[TopoDS_Shape]:
    explorer = TopExp_Explorer(shape, kind)
    found = []
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found
