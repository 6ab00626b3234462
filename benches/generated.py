"""The C code of the five-sided cubic RP-Gregory patch: its size, and its time beside a transcription by hand.

python benches/generated.py target/release/polypatch
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

CASE = ["gregory", "--sides=5", "--degree=3"]


def layout(binary: str) -> str:
    """The side functions, and the position of each point of each side's rows."""
    labels = json.loads(subprocess.check_output([binary, "net", "dome", *CASE, "--json"], stderr=subprocess.DEVNULL))[
        "labels"
    ]
    vertices = (1 + np.exp(2j * np.pi * np.arange(5) / 5)) / 2 + 0.5j
    lines = []
    for i in range(5):
        three = vertices[[i - 1, i, (i + 1) % 5]]
        lines += np.linalg.solve(np.transpose([np.ones(3), three.real, three.imag]), [0, 0, 1]).tolist()

    def position(i: int, j: int, k: int) -> int:
        names = [[i, j, k], [(i + 1) % 5, k, 3 - j], [(i - 1) % 5, 3 - k, j]]
        return int(next(labels.index(name) for name in names if name in labels))

    rows = [position(i, j, k) for i in range(5) for j in range(4) for k in range(2)]
    rows_of_lines = ", ".join(f"{{{a}, {b}, {c}}}" for a, b, c in np.reshape(lines, (5, 3)))
    return f"const double LINES[5][3] = {{{rows_of_lines}}};\nconst int ROWS[] = {{{str(rows)[1:-1]}}};\n"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        folder, binary = Path(scratch), sys.argv[1]
        size = (folder / "generated.h").write_bytes(subprocess.check_output([binary, "code", *CASE]))
        (folder / "layout.h").write_text(layout(binary))
        print(f"{size} bytes (target 10,000)", flush=True)
        source = Path(__file__).with_suffix(".c")
        subprocess.run(["cc", "-O2", f"-I{folder}", source, "-lm", "-o", folder / "race"], check=True)
        subprocess.run([folder / "race"], check=True)
