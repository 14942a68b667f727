"""Models the bearing housing in Open CASCADE."""

from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCone, BRepPrimAPI_MakeCylinder
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.ShapeUpgrade import ShapeUpgrade_UnifySameDomain
from OCP.TopoDS import TopoDS_Shape

import kernel
from housing import Housing
from space import Point2, Point3


def build(part: Housing) -> TopoDS_Shape:
    shape, *additions = [*_base(part), *_body(part)]
    for addition in additions:
        shape = BRepAlgoAPI_Fuse(shape, addition).Shape()
    unifier = ShapeUpgrade_UnifySameDomain(shape)
    unifier.Build()
    shape = unifier.Shape()
    for tool in [*_bore(part), *_holes(part)]:
        shape = BRepAlgoAPI_Cut(shape, tool).Shape()
    return kernel.only_solid(shape)


def _base(part: Housing) -> list[TopoDS_Shape]:
    """Two crossed slabs and four corner posts, which make a plate with rounded corners."""
    x, y = part.base_length / 2, part.base_width / 2
    radius, top = part.corner_radius, part.base_thickness
    corners = [(i * (x - radius), j * (y - radius)) for i in (-1, 1) for j in (-1, 1)]
    return [
        _block(x, y - radius, top),
        _block(x - radius, y, top),
        *(_upright(corner, 2 * radius, top) for corner in corners),
    ]


def _body(part: Housing) -> list[TopoDS_Shape]:
    axis = _along_shaft((0, part.cover_y, part.centre_height))
    return [
        _block(part.body_radius, part.body_width / 2, part.centre_height),
        BRepPrimAPI_MakeCylinder(axis, part.body_radius, part.body_width).Shape(),
    ]


def _bore(part: Housing) -> list[TopoDS_Shape]:
    axis = _along_shaft((0, part.cover_y, part.centre_height))
    seat, chamfer = part.seat_diameter / 2, part.seat_chamfer
    return [
        BRepPrimAPI_MakeCylinder(axis, part.clearance_diameter / 2, part.body_width).Shape(),
        BRepPrimAPI_MakeCylinder(axis, seat, part.seat_depth).Shape(),
        BRepPrimAPI_MakeCone(axis, seat + chamfer, seat, chamfer).Shape(),
    ]


def _holes(part: Housing) -> list[TopoDS_Shape]:
    radius, top = part.cover_hole_diameter / 2, part.base_thickness
    cover_axes = [_along_shaft((x, part.cover_y, z)) for x, z in part.cover_hole_centres]
    return [
        *(BRepPrimAPI_MakeCylinder(a, radius, part.cover_hole_depth).Shape() for a in cover_axes),
        *(_upright(centre, part.bolt_hole_diameter, top) for centre in part.bolt_hole_centres),
        *(_upright(centre, part.dowel_hole_diameter, top) for centre in part.dowel_hole_centres),
    ]


def _block(half_length: float, half_width: float, height: float) -> TopoDS_Shape:
    corner = gp_Pnt(-half_length, -half_width, 0)
    return BRepPrimAPI_MakeBox(corner, 2 * half_length, 2 * half_width, height).Shape()


def _upright(centre: Point2, diameter: float, height: float) -> TopoDS_Shape:
    axis = gp_Ax2(gp_Pnt(*centre, 0), gp_Dir(0, 0, 1))
    return BRepPrimAPI_MakeCylinder(axis, diameter / 2, height).Shape()


def _along_shaft(origin: Point3) -> gp_Ax2:
    """Puts the seam at the bottom, where it does not split the body's arch."""
    return gp_Ax2(gp_Pnt(*origin), gp_Dir(0, 1, 0), gp_Dir(0, 0, -1))
