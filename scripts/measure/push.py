"""push.py STEPGRAPH BIG.stp: times `push` against single statements and the bulk importer.

All three run in turn on one private server from scripts/neo4j. One statement for each row is timed
on the first rows only, with the constraints in place, and compared by rate.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from neo4j import GraphDatabase

SERVER = str(Path(__file__).resolve().parents[1] / "neo4j")
URI, PASSWORD = "bolt://127.0.0.1:17689", "stepgraph-local"
ENVIRONMENT = os.environ | {"NEO4J_PORT": "17689", "NEO4J_URI": URI, "NEO4J_PASSWORD": PASSWORD}
SINGLE_ROWS = 4000


def run(*command: str, folder: str | None = None) -> float:
    start = time.perf_counter()
    subprocess.run(command, check=True, env=ENVIRONMENT, cwd=folder, capture_output=True)
    return time.perf_counter() - start


def single_statement_rate(faces: list[dict[str, object]]) -> float:
    """Rows a second, half of them nodes and half relationships."""
    link = (
        "MATCH (a:Face {model: 'single', id: $a}), (b:Face {model: 'single', id: $b})"
        " CREATE (a)-[:BESIDE]->(b)"
    )
    with GraphDatabase.driver(URI, auth=("neo4j", PASSWORD)) as driver, driver.session() as session:
        start = time.perf_counter()
        for face in faces:
            session.run("CREATE (n:Face) SET n = $row", row=face | {"model": "single"}).consume()
        for face in faces:
            session.run(link, a=face["id"], b=faces[0]["id"]).consume()
        return 2 * len(faces) / (time.perf_counter() - start)


def main(stepgraph: str, file: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        run(stepgraph, "export", file, "--as", "json", "-o", f"{folder}/graph.json")
        graph = json.loads(Path(folder, "graph.json").read_text(encoding="utf-8"))
        rows = len(graph["nodes"]) + len(graph["relationships"])
        faces = [node["properties"] for node in graph["nodes"] if node["labels"] == ["Face"]]
        run(SERVER, "reset")
        bulk = run(stepgraph, "export", file, "--as", "neo4j-csv", "-o", folder)
        arguments = ["database", "import", "full", "neo4j", "@bulk-import.args"]
        bulk += run(SERVER, "admin", *arguments, folder=folder)
        run(SERVER, "reset")
    run(SERVER, "start")
    try:
        run(stepgraph, "push", str(Path(SERVER).parents[1] / "samples"))
        single = single_statement_rate(faces[: SINGLE_ROWS // 2])
        push, again = run(stepgraph, "push", file), run(stepgraph, "push", file)
    finally:
        run(SERVER, "reset")
    print(f"{len(graph['nodes'])} nodes, {len(graph['relationships'])} relationships")
    print(f"push: {push:.1f} s, {rows / push:.0f} rows/s; unchanged again: {again:.1f} s")
    print(f"single statements: {single:.0f} rows/s; push is {rows / push / single:.1f} times that")
    print(f"export and bulk import: {bulk:.1f} s; push takes {push / bulk:.2f} times that")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
