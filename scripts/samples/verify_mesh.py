"""verify_mesh.py BEFORE.inp AFTER.inp: checks an adapted mesh with meshio and CalculiX.

meshio must read the same volume elements at the same coordinates, in one block and with no spare
node. CalculiX must then solve the part under its own weight, clamped at one end.
"""

import io
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import meshio
import numpy as np

LOAD_CASE = """*NSET, NSET=CLAMPED
{clamped}
*NSET, NSET=TIP
{tip}
*MATERIAL, NAME=STEEL
*ELASTIC
210000, 0.3
*DENSITY
7.85e-9
*SOLID SECTION, ELSET={elements}, MATERIAL=STEEL
*STEP
*STATIC
*BOUNDARY
CLAMPED, 1, 3
*DLOAD
{elements}, GRAV, 9810, 0, 0, -1
*NODE PRINT, NSET=TIP
U
*END STEP
"""


def corners(mesh: Any) -> Any:
    return np.concatenate([mesh.points[block.data] for block in mesh.cells if block.dim == 3])


def sag(text: str, points: Any) -> float:
    nodes = re.findall(r"^(\d+),", text[: text.upper().index("*ELEMENT")], re.MULTILINE)
    order = np.argsort(points[:, 0])
    clamped = "\n".join(nodes[at] for at in order[: len(order) // 5])
    elements = re.findall(r"\*ELEMENT.*ELSET=(\w+)", text, re.IGNORECASE)[0]
    case = LOAD_CASE.format(clamped=clamped, tip=nodes[order[-1]], elements=elements)
    # CalculiX reads 20 characters of a number, and Gmsh writes up to 22.
    text = re.sub(r"-?\d[\d.eE+-]{19,}", lambda number: f"{float(number[0]):.13g}", text)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text(text + case)
        said = subprocess.run(["ccx", "job"], cwd=folder, capture_output=True, check=True).stdout
        if b"*ERROR" in said:
            sys.exit(said.decode())
        return float(Path(folder, "job.dat").read_text().split()[-1])


def main(before: str, after: str) -> None:
    # meshio knows the six-node triangle only by another of its names.
    known = io.StringIO(Path(before).read_text().replace("type=CPS6", "type=STRI65"))
    old, new = meshio.read(known, file_format="abaqus"), meshio.read(after)
    if len(new.cells) != 1 or not np.array_equal(corners(old), corners(new)):
        sys.exit("the volume elements differ")
    if len(np.unique(new.cells[0].data)) != len(new.points):
        sys.exit("some nodes are unused")
    print(f"{len(new.cells[0].data)} elements; the tip sags", end=" ")
    print(-sag(Path(after).read_text(), new.points))


if __name__ == "__main__":
    main(*sys.argv[1:])
