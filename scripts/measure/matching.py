"""matching.py STEPGRAPH CORPUS [FOLDER...]: scores `diff` against the true successors of faces.

It scores the corpus's `edits` and `revisions`, or else the given folders, such as one that
make_edits.py wrote. With -v it lists each face that is not exactly right.
"""

import json
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path


def cases(corpus: Path, folder: Path) -> Iterator[tuple[Path, Path, Path]]:
    for truth in sorted(folder.rglob("*.json")):
        if truth.name == "unchanged.json":
            yield truth.with_name("a.step"), truth.with_name("b.step"), truth
        else:
            old = json.loads(truth.read_text())["old"]
            yield next(corpus.rglob(old)), truth.with_suffix(".stp"), truth


def score(stepgraph: str, old: Path, new: Path, path: Path, verbose: bool) -> Counter[str]:
    command = [stepgraph, "diff", str(old), str(new), "--format", "json"]
    faces = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)["faces"]
    found = {str(face): pairing for pairing in faces for face in pairing["old"]}
    truth, tally = json.loads(path.read_text()), Counter[str]()
    changed = {str(face) for face in truth.get("changed", [])}
    for face, successors in truth["successors"].items():
        own = found[face]
        is_matched = own["status"] not in ("ambiguous", "removed")
        if own["status"] != "ambiguous" and sorted(own["new"]) == sorted(successors):
            outcome = "exact"
        elif is_matched and not set(own["new"]) <= set(successors):
            outcome = "wrong"
        else:
            outcome = "partial" if is_matched else own["status"]
        tally.update(["faces", outcome])
        if face in changed:
            tally["changed"] += 1
            tally["reported"] += outcome == "exact" and own["status"] != "unchanged"
        if verbose and outcome != "exact":
            print(f"  #{face} should be {successors}: {own}")
    return tally


def main(arguments: list[str]) -> None:
    stepgraph, corpus, *folders = [word for word in arguments if word != "-v"]
    total = Counter[str]()
    for folder in folders or [f"{corpus}/edits", f"{corpus}/revisions"]:
        for old, new, truth in cases(Path(corpus), Path(folder)):
            tally = score(stepgraph, old, new, truth, "-v" in arguments)
            print(f"{new.parent.name}/{new.name}: {dict(tally)}")
            total += tally
    print(f"all: {dict(total)}")


if __name__ == "__main__":
    main(sys.argv[1:])
