"""make_edits.py FOLDER FILE...: edits each solid with Open CASCADE, for matching.py to score.

Each edit is a STEP file, and a JSON file with the successors that the kernel's own history gives
each old face. About half of the edits are also turned and moved as a whole.
"""

import json
import random
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from OCP.Bnd import Bnd_Box
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common, BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import BRepBuilderAPI_Transform
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepGProp import BRepGProp
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder, BRepPrimAPI_MakePrism
from OCP.GeomAbs import GeomAbs_Cylinder
from OCP.gp import gp_Ax1, gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.ShapeUpgrade import ShapeUpgrade_UnifySameDomain
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Reader, STEPControl_Writer
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_REVERSED, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

Shape = Any


def parts_of(shape: Shape, kind: Any) -> list[Shape]:
    explorer, found = TopExp_Explorer(shape, kind), []
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found


def measure(face: Shape) -> tuple[float, Any]:
    properties = GProp_GProps()
    BRepGProp.SurfaceProperties_s(face, properties)
    return properties.Mass(), properties.CentreOfMass()


class Tracked:
    """A shape, and the faces that each STEP id has become."""

    def __init__(self, shape: Shape, faces: dict[int, list[Shape]]) -> None:
        self.shape, self.faces = shape, faces
        box = Bnd_Box()
        BRepBndLib.AddOptimal_s(shape, box)
        self.low, self.high = list(box.CornerMin().Coord()), list(box.CornerMax().Coord())
        self.size = box.SquareExtent() ** 0.5

    def after(self, history: Any, shape: Shape | None = None) -> "Tracked":
        shape = history.Shape() if shape is None else shape
        kept = {hash(face) for face in parts_of(shape, TopAbs_FACE)}
        faces = {
            key: [
                new
                for face in faces
                for new in list(history.Modified(face)) or [face]
                if hash(new) in kept
            ]
            for key, faces in self.faces.items()
        }
        return Tracked(shape, faces)

    def placed(self, motion: Any) -> "Tracked":
        return self.after(BRepBuilderAPI_Transform(self.shape, motion, True))

    def slab(self, axis: int, start: float, end: float) -> list[list[float]]:
        low, high = [value - 1 for value in self.low], [value + 1 for value in self.high]
        low[axis], high[axis] = start, end
        return [low, high]

    def somewhere(self, axis: int, chance: random.Random) -> float:
        return float(self.low[axis] + (self.high[axis] - self.low[axis]) * chance.uniform(0.2, 0.8))


def box(corners: list[list[float]]) -> Shape:
    return BRepPrimAPI_MakeBox(gp_Pnt(*corners[0]), gp_Pnt(*corners[1])).Shape()


def read(path: Path) -> Tracked:
    """The bindings do not give an entity's id, so each face is first named after it."""
    reader, face_name = STEPControl_Reader(), rb"#(\d+)\s*=\s*ADVANCED_FACE\s*\(\s*'[^']*'"
    with tempfile.NamedTemporaryFile() as named:
        named.write(re.sub(face_name, rb"#\1=ADVANCED_FACE('\1'", path.read_bytes()))
        named.flush()
        reader.ReadFile(named.name)
    reader.TransferRoots()
    solid = max(parts_of(reader.OneShape(), TopAbs_SOLID), key=lambda own: measure(own)[0])
    faces: dict[int, list[Shape]] = {}
    for face in parts_of(solid, TopAbs_FACE):
        entity = reader.WS().TransferReader().EntityFromShapeResult(face, 1)
        if entity is not None:
            faces.setdefault(int(entity.Name().ToCString()), []).append(face)
    return Tracked(solid, faces)


def slotted(part: Tracked, chance: random.Random) -> Tracked:
    across, down = chance.sample(range(3), 2)
    at = part.somewhere(across, chance)
    corners = part.slab(across, at, at + part.size * 0.02)
    corners[0][down] = part.high[down] - (part.high[down] - part.low[down]) * 0.15
    return part.after(BRepAlgoAPI_Cut(part.shape, box(corners)))


def drilled(part: Tracked, chance: random.Random) -> Tracked:
    axis, start = chance.randrange(3), [part.somewhere(axis, chance) for axis in range(3)]
    start[axis] = part.low[axis] - 1
    frame = gp_Ax2(gp_Pnt(*start), gp_Dir(*[float(own == axis) for own in range(3)]))
    drill = BRepPrimAPI_MakeCylinder(frame, part.size * 0.015, part.size + 2).Shape()
    return part.after(BRepAlgoAPI_Cut(part.shape, drill))


def bored(part: Tracked, chance: random.Random) -> Tracked:
    """The kernel takes a bored wall for a new face, so the old one is left out of the truth."""
    walls = [
        (face, BRepAdaptor_Surface(TopoDS.Face(face)))
        for face in parts_of(part.shape, TopAbs_FACE)
        if face.Orientation() == TopAbs_REVERSED
    ]
    _, wall = chance.choice([own for own in walls if own[1].GetType() == GeomAbs_Cylinder])
    cylinder, start = wall.Cylinder(), wall.FirstVParameter()
    along = cylinder.Axis().Direction()
    frame = gp_Ax2(cylinder.Location().Translated(gp_Vec(along) * start), along)
    length = wall.LastVParameter() - start
    tool = BRepPrimAPI_MakeCylinder(frame, cylinder.Radius() * 1.08, length).Shape()
    result = part.after(BRepAlgoAPI_Cut(part.shape, tool))
    return Tracked(result.shape, {key: faces for key, faces in result.faces.items() if faces})


def filleted(part: Tracked, chance: random.Random) -> Tracked:
    fillet = BRepFilletAPI_MakeFillet(part.shape)
    fillet.Add(part.size * 0.003, TopoDS.Edge(chance.choice(parts_of(part.shape, TopAbs_EDGE))))
    return part.after(fillet)


def stretched(part: Tracked, chance: random.Random) -> Tracked:
    axis = chance.randrange(3)
    at, step = part.somewhere(axis, chance), part.size * chance.uniform(0.02, 0.1)
    by, shift = gp_Vec(*[step * (own == axis) for own in range(3)]), gp_Trsf()
    shift.SetTranslation(by)
    half = box(part.slab(axis, part.low[axis] - 1, at))
    near = part.after(BRepAlgoAPI_Common(part.shape, half))
    far = part.after(BRepAlgoAPI_Cut(part.shape, half)).placed(shift)
    old = {hash(face) for faces in near.faces.values() for face in faces}
    cuts = [face for face in parts_of(near.shape, TopAbs_FACE) if hash(face) not in old]
    whole = Tracked(near.shape, {key: near.faces[key] + far.faces[key] for key in near.faces})
    pieces = [BRepPrimAPI_MakePrism(face, by).Shape() for face in cuts]
    for piece in pieces:
        fused = whole.after(BRepAlgoAPI_Fuse(whole.shape, piece))
        whole = Tracked(fused.shape, {key: fused.faces[key] + far.faces[key] for key in far.faces})
    whole = whole.after(BRepAlgoAPI_Fuse(whole.shape, far.shape))
    unify = ShapeUpgrade_UnifySameDomain(whole.shape)
    unify.Build()
    result = whole.after(unify.History(), unify.Shape())
    # A cut through a round or sloping face tears it in two, which no designer's stretch does.
    is_torn = len(parts_of(result.shape, TopAbs_FACE)) > len(part.faces)
    return part if is_torn else result


def moved(part: Tracked, chance: random.Random) -> Tracked:
    motion, anywhere = gp_Trsf(), [chance.uniform(-50, 50) for _ in range(6)]
    motion.SetRotation(gp_Ax1(gp_Pnt(*anywhere[:3]), gp_Dir(*anywhere[3:])), chance.uniform(0.3, 3))
    return part.placed(motion)


def write(old: Path, before: Tracked, after: Tracked, path: Path) -> None:
    writer = STEPControl_Writer()
    writer.Transfer(after.shape, STEPControl_AsIs)
    writer.Write(str(path))
    written = read(path).faces
    marks = {key: measure(faces[0]) for key, faces in written.items()}

    def step_id(face: Shape) -> int:
        area, centre = measure(face)
        return min(
            marks, key=lambda key: marks[key][1].Distance(centre) + abs(marks[key][0] - area)
        )

    def is_changed(key: int) -> bool:
        old_area = sum(measure(face)[0] for face in before.faces[key])
        return abs(sum(marks[own][0] for own in successors[key]) / old_area - 1) > 1e-3

    successors = {key: sorted({step_id(face) for face in own}) for key, own in after.faces.items()}
    changed = [key for key in successors if successors[key] and is_changed(key)]
    truth = {"old": old.name, "successors": successors, "changed": changed}
    path.with_suffix(".json").write_text(json.dumps(truth))


def attempt(
    edit: Callable[[Tracked, random.Random], Tracked], part: Tracked, chance: random.Random
) -> Tracked | None:
    for _ in range(8):
        try:
            result = edit(part, chance)
        except Exception:  # noqa: BLE001, S112 - the kernel refuses many random edits, in many ways
            continue
        is_solid = len(parts_of(result.shape, TopAbs_SOLID)) == 1
        if result is not part and is_solid and BRepCheck_Analyzer(result.shape).IsValid():
            return result
    return None


def main(folder: Path, files: list[Path]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for file in files:
        part, chance = read(file), random.Random(file.name)
        for edit in (slotted, drilled, bored, filleted, stretched, moved):
            result = attempt(edit, part, chance)
            if result is not None:
                is_turned = edit is not moved and chance.random() < 0.5
                name = f"{file.stem}.{edit.__name__}{'-moved' * is_turned}.stp"
                write(file, part, moved(result, chance) if is_turned else result, folder / name)


if __name__ == "__main__":
    main(Path(sys.argv[1]), [Path(name) for name in sys.argv[2:]])
