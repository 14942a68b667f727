"""Checks that Open CASCADE reads a STEP file as exactly one valid solid."""

import argparse
import sys
from pathlib import Path

import kernel


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", metavar="FILE", type=Path)
    path: Path = parser.parse_args().file
    try:
        solid = kernel.only_solid(kernel.read_step(path))
    except kernel.ShapeError as error:
        sys.exit(f"{path}: {error}")
    faces, volume = len(kernel.faces(solid)), kernel.volume(solid)
    print(f"{path}: one valid solid, {faces} faces, volume {volume:.3f} mm3")


if __name__ == "__main__":
    main()
