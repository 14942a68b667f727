"""Copies a solid's boundary representation out of Open CASCADE's STEP text, naming its faces."""

import re
from collections.abc import Sequence

from OCP.TopoDS import TopoDS_Shape

import kernel
from part21 import Data, Token, real, string
from pmi import Face

# The records that are copied hold only empty strings, so patterns are enough to read them.
_RECORD = re.compile(r"(#\d+)=(.*?);")
_REFERENCE = re.compile(r"#\d+")
_REAL = re.compile(r"-?\d+\.\d*(?:E[-+]?\d+)?")


def write(
    data: Data, solid: TopoDS_Shape, name: str, named_faces: Sequence[Face]
) -> tuple[Token, dict[Face, Token]]:
    """Returns the `manifold_solid_brep`, and the `advanced_face` of each named face."""
    records: dict[str, str] = dict(_RECORD.findall("".join(kernel.step_text(solid).split())))
    (root,) = (key for key, text in records.items() if text.startswith("MANIFOLD_SOLID_BREP("))
    (shell,) = _REFERENCE.findall(records[root])
    shell_faces = _REFERENCE.findall(records[shell])
    keys = {face: shell_faces[kernel.face_index(solid, face.point)] for face in named_faces}
    names = {root: name} | {key: face.name for face, key in keys.items()}
    copies: dict[str, Token] = {}

    def copy(key: str) -> Token:
        if key not in copies:
            text = _REAL.sub(lambda number: real(float(number[0])), records[key])
            text = _REFERENCE.sub(lambda reference: copy(reference[0]).text, text)
            copies[key] = data.add_text(text.replace("''", string(names.get(key, "")), 1))
        return copies[key]

    return copy(root), {face: copy(key) for face, key in keys.items()}
