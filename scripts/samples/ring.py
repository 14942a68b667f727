"""ring.py OUT.inp [SIZE]: meshes a retaining ring with Gmsh, as a band and two lugs.

As by Gmsh's default, the file has a block for each line, surface and volume. It also has a node
that no volume uses, and sets for the whole ring and for one end.
"""

import math
import sys

import gmsh


def main(path: str, size: str = "3") -> None:
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    shapes, gap = gmsh.model.occ, 0.35
    section = shapes.addRectangle(9, 0, 0, 2.5, 1.2)
    shapes.rotate([(2, section)], 0, 0, 0, 1, 0, 0, math.pi / 2)
    shapes.rotate([(2, section)], 0, 0, 0, 0, 0, 1, gap)
    band = shapes.revolve([(2, section)], 0, 0, 0, 0, 0, 1, math.tau - 2 * gap)
    lugs = []
    for angle in (gap, -gap):
        x, y = 11 * math.cos(angle), 11 * math.sin(angle)
        lug, eye = (shapes.addCylinder(x, y, 0, 0, 0, 1.2, radius) for radius in (2.4, 0.9))
        lugs += shapes.cut([(3, lug)], [(3, eye)], removeTool=False)[0]
        band = shapes.cut([own for own in band if own[0] == 3], [(3, eye)])[0]
    rest = shapes.cut(band, lugs, removeTool=False)[0]
    shapes.fragment(rest, lugs)
    shapes.addPoint(0, 0, 0)
    shapes.synchronize()
    gmsh.model.addPhysicalGroup(3, [tag for _, tag in gmsh.model.getEntities(3)], name="Ring")
    gmsh.model.addPhysicalGroup(2, [gmsh.model.getEntities(2)[0][1]], name="End")
    gmsh.option.setNumber("Mesh.SaveAll", 1)
    gmsh.option.setNumber("Mesh.SaveGroupsOfNodes", 1)
    gmsh.option.setNumber("Mesh.MeshSizeMax", float(size))
    gmsh.model.mesh.generate(3)
    gmsh.write(path)
    gmsh.finalize()


if __name__ == "__main__":
    main(*sys.argv[1:])
