"""peer_occt.py read|measure FILE...: what Open CASCADE does for the same job, for the benchmarks.

`read` only parses. `measure` also transfers the shapes, and takes each face's area, each edge's
length and the volume. It prints the seconds that this took, without Python's own start.
"""

import sys
import time

from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE
from OCP.TopExp import TopExp_Explorer


def measure(reader: STEPControl_Reader) -> None:
    reader.TransferRoots()
    shape = reader.OneShape()
    jobs = [
        (TopAbs_FACE, BRepGProp.SurfaceProperties_s),
        (TopAbs_EDGE, BRepGProp.LinearProperties_s),
    ]
    for kind, integrate in jobs:
        explorer = TopExp_Explorer(shape, kind)
        while explorer.More():
            integrate(explorer.Current(), GProp_GProps())
            explorer.Next()
    BRepGProp.VolumeProperties_s(shape, GProp_GProps())


def main(job: str, files: list[str]) -> None:
    start = time.perf_counter()
    for file in files:
        reader = STEPControl_Reader()
        reader.ReadFile(file)
        if job == "measure":
            measure(reader)
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
