"""The binary and its examples. POLYPATCH names the binary; the default is the one that `cargo test` builds."""

import json
import os
import subprocess
from pathlib import Path

import sympy

ROOT = Path(__file__).parents[2]
BINARY = Path(os.environ.get("POLYPATCH", ROOT / "target/debug/polypatch")).resolve()
DOME, HOLE, SPHERE = (ROOT / "examples" / name for name in ("dome.sp", "five-sided-hole.gbp", "sphere-triangle.sp"))
U, V = sympy.Rational(1, 2), sympy.Rational(2, 5)


def run(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def point_of(*source):
    return json.loads(run(BINARY, "eval", *source, f"--at={U},{V}", "--json"))["points"][0]
