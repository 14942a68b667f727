"""Writes the sample STEP files. The same sizes always give the same bytes."""

import argparse
from pathlib import Path

import housing_pmi
import housing_solid
import sketch
import spindle
from graphic_writer import GraphicWriter
from housing import Housing
from part21 import Data, Token, typed
from product_writer import SCHEMA, Product
from semantic_writer import SemanticWriter

# Revision B takes a 6005 bearing.
REVISION_B = Housing(
    revision="B", seat_diameter=47, seat_depth=12, clearance_diameter=39, dowel_position=0.03
)
SAMPLES = {"bearing-housing.stp": Housing(), "bearing-housing-b.stp": REVISION_B}
TIMESTAMP = "2026-03-02T09:00:00"


def header(file_name: str, description: str) -> list[Token]:
    author, organization, system = [""], ["stepgraph"], "stepgraph sample generator"
    return [
        typed("FILE_DESCRIPTION", [description], "2;1"),
        typed("FILE_NAME", file_name, TIMESTAMP, author, organization, system, system, ""),
        typed("FILE_SCHEMA", [SCHEMA]),
    ]


def step_file(file_name: str, part: Housing) -> str:
    data = Data()
    product = Product(
        data,
        part_number=part.part_number,
        name=part.name,
        revision=part.revision,
        solid=housing_solid.build(part),
        named_faces=part.named_faces,
    )
    views = housing_pmi.views(part)
    callouts = [callout for view in views for callout in view.callouts]
    semantics = SemanticWriter(product, callouts)
    GraphicWriter(product).write(views, semantics)
    graphic_counts = {"annotations": len(callouts), "views": len(views)}
    product.add_counts(product.shape, semantics.counts() | graphic_counts)
    return data.exchange_file(header(file_name, f"{part.name} with semantic and graphic PMI"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "out_dir",
        metavar="OUT_DIR",
        nargs="?",
        type=Path,
        default=Path(__file__).resolve().parents[2] / "samples",
        help="default: the repository's samples folder",
    )
    out_dir: Path = parser.parse_args().out_dir
    texts = {file_name: step_file(file_name, part) for file_name, part in SAMPLES.items()}
    for folder, files in (("spindle", spindle.FILES), ("adapt", sketch.FILES)):
        for file_name, write in files.items():
            data = Data()
            description = f"A sample {write(data).name}"
            texts[f"{folder}/{file_name}"] = data.exchange_file(header(file_name, description))
    for file_name, text in texts.items():
        path = out_dir / file_name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode("ascii"))
        print(path)


if __name__ == "__main__":
    main()
