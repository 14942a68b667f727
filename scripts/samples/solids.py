"""solids.py FILE: prints as JSON what Open CASCADE reads, for the tests.

For each placed solid it gives the volume, the centre, the number of faces and whether it is valid.
With --touching it also lists the pairs of solids that are within 0.001 mm of each other.
"""

import json
import sys
from itertools import combinations
from pathlib import Path

from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.TopoDS import TopoDS_Shape

import kernel


def described(solid: TopoDS_Shape) -> dict[str, object]:
    return {
        "volume": kernel.volume(solid),
        "centre": kernel.centre(solid),
        "faces": len(kernel.faces(solid)),
        "valid": BRepCheck_Analyzer(solid).IsValid(),
    }


def main(path: Path, with_pairs: bool) -> None:
    shape = kernel.read_step(path)
    solids, edges = kernel.solids(shape), len(kernel.edges(shape))
    pairs = combinations(range(len(solids)), 2) if with_pairs else []
    touching = [
        [a, b] for a, b in pairs if BRepExtrema_DistShapeShape(solids[a], solids[b]).Value() < 1e-3
    ]
    each = [described(solid) for solid in solids]
    print(json.dumps({"solids": each, "touching": touching, "edges": edges}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), "--touching" in sys.argv)
