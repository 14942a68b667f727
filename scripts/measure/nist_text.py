"""nist_text.py STEPGRAPH CORPUS: compares `pmi` text with NIST's own list of annotations.

Both sides are brought to one spelling: the same signs, numbers without padding, no spaces.
Each row of a composite frame counts by itself. Prose under a frame is not compared.
"""

import csv
import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

FILES = {
    "CTC 01": "ap242/nist_ctc_01_asme1_ap242-e1.stp",
    "CTC 02": "ap242/nist_ctc_02_asme1_ap242-e2.stp",
    "CTC 03": "ap242/nist_ctc_03_asme1_ap242-e2.stp",
    "CTC 05": "ap242/nist_ctc_05_asme1_ap242-e1.stp",
    "FTC 06": "ap242/nist_ftc_06_asme1_ap242-e2.stp",
    "FTC 08": "ap242-older/nist_ftc_08_asme1_ap242-e1.stp",
    "FTC 10": "ap242/nist_ftc_10_asme1_ap242-e2.stp",
    "FTC 11": "ap242/nist_ftc_11_asme1_ap242-e2.stp",
}
SPELLINGS = {
    "∅": "⌀",
    "⊕": "⌖",
    "⏊": "⟂",
    "▱": "⏥",
    "◯": "○",
    "//": "∥",
    "−": "-",
    "–": "-",
    "×": "X",
    "<ST>": "(ST)",
    "(All Around)": "all around",
    "(UOS)": "all over",
    " (Origin)": "",
    " (Oriented)": "",
} | {chr(ord("Ⓐ") + n): f"({chr(ord('A') + n)})" for n in range(26)}


def canonical(text: str) -> str:
    for written, meant in SPELLINGS.items():
        text = text.replace(written, meant)
    text = re.sub(r"^- ", "⏤ ", text)
    text = re.sub(r"^\((.*)\) \(Arc Length\)", r"(◠\1)", text)
    text = re.sub(r" \(\+[\d.]+/[-+][\d.]+\)| \([IO]\.D\.\)", "", text)
    text = re.sub(r"^(\w\d) \((\D+?)( [⌀\d].*)?\)", r"\1 (\2)", text)
    text = re.sub(r"\d*\.\d+", lambda number: f"{float(number[0]):g}", text)
    text = re.sub(r"[-+]0(?![.\d])", "0", text)
    text = re.sub(r"^⌀([\d.]+)/([\d.]+)$", r"⌀\2-\1", text)
    return re.sub(r"[ |]", "", text)


def rows(annotation: str) -> list[str]:
    """An annotation's rows, each with the frame's symbol."""
    first, *rest = re.split(r" / (?=\S+ \||[A-Z]|\d+X? [A-Z]{4})", annotation)
    frames = [row for row in rest if "|" in row]
    scope = " (All Around)" if annotation.endswith("(All Around)") and frames else ""
    symbol = first.split()[0]
    lower = [row if row.startswith(symbol) else f"{symbol} | {row}" for row in frames]
    return [first + scope, *lower]


def texts(stepgraph: str, file: Path) -> list[str]:
    command = [stepgraph, "pmi", str(file), "--format", "json"]
    output = subprocess.run(command, check=True, capture_output=True).stdout
    return [item["text"] for item in json.loads(output)["pmi"] if item["semantic"]]


def main(stepgraph: str, corpus: Path) -> None:
    with (corpus / "expected/nist-annotations.csv").open(encoding="utf-8-sig") as table:
        listed = list(csv.DictReader(table))
    total = agreed = 0
    for case, file in FILES.items():
        own = [row["PMI Annotation"] for row in listed if row["Test Case"] == case]
        theirs = Counter(canonical(row) for annotation in own for row in rows(annotation))
        ours = Counter(canonical(text) for text in texts(stepgraph, corpus / "nist" / file))
        total += theirs.total()
        agreed += (theirs & ours).total()
        print(f"{case}: {(theirs & ours).total()} of {theirs.total()}")
        print("  only in NIST's list:", "  ".join((theirs - ours).elements()))
        print("  only in the export: ", "  ".join(own[:30] for own in (ours - theirs).elements()))
    print(f"{agreed} of {total} agree ({100 * agreed / total:.1f} %)")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
