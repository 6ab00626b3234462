"""Times spline surfaces as their meshes grow, and every reader at two sizes.

python benches/meshes.py target/release/polypatch
"""

import sys
import tempfile
from collections.abc import Callable
from itertools import product
from math import hypot, sin
from pathlib import Path

from nets import write_net
from processes import measured


def ball(k: int) -> str:
    """A bumpy ball of 6k² quadrilaterals: the faces of a cube, cut up and pushed outwards."""
    numbers: dict[tuple[int, ...], int] = {}
    faces = []
    for axis, side, i, j in product(range(3), (-1, 1), range(-k, k, 2), range(-k, k, 2)):
        corners = [(side * k, i, j), (side * k, i + 2, j), (side * k, i + 2, j + 2), (side * k, i, j + 2)][::side]
        faces.append([numbers.setdefault(c[axis:] + c[:axis], len(numbers) + 1) for c in corners])
    vertices = ([x / hypot(*c) * (1 + sin(5 * x / k) / 9) for x in c] for c in numbers)
    lines = [f"v {x:.6f} {y:.6f} {z:.6f}" for x, y, z in vertices]
    return "\n".join(lines + [f"f {a} {b} {c} {d}" for a, b, c, d in faces])


def surfaces(binary: str, folder: Path) -> None:
    mesh, surface = folder / "ball.obj", folder / "ball.json"
    jobs: list[list[str | Path]] = [
        ["spline", mesh, "-o", surface],
        ["info", surface],
        ["convert", surface, "--max-megabytes=4000", "-o", folder / "tensor.json"],
        ["mesh", surface, "-o", folder / "ball.ply"],
        ["mesh", surface, "-o", folder / "fine.obj"],
    ]
    for k in (41, 130):
        mesh.write_text(ball(k))
        for job in jobs:
            seconds, megabytes = measured(binary, *job)
            print(f"{6 * k * k} faces, {job[0]} {Path(job[-1]).suffix}: {seconds:.1f} s, {megabytes:.0f} MB")


def readers(binary: str, folder: Path) -> None:
    """Each file is about ten times as large the second time."""

    def saved(name: str, text: str) -> Path:
        (folder / name).write_text(text)
        return folder / name

    def converted(source: Path, name: str) -> Path:
        measured(binary, "elevate", source, "--by=0", "-o", folder / name)
        return folder / name

    def table(degree: int) -> Path:
        measured(binary, "coefficients", "spatch", "--sides=6", f"--degree={degree}", "-o", folder / "table.json")
        return folder / "table.json"

    grid = "3 3\n" + "".join(f"{i} {j} {i * j}.5\n" for i in range(4) for j in range(4))
    triangle = "3 2\n" + "".join(f"{k} {k * k} 0.5\n" for k in range(6))
    dome = write_net(folder, "spatch", 5, 2).path
    jobs: dict[str, Callable[[int], list[str | Path]]] = {
        ".sp": lambda x: ["info", write_net(folder, "spatch", 6, 12 + x).path],
        ".gbp": lambda x: ["info", write_net(folder, "gb", 10 * x, 40).path],
        "a patch's .json": lambda x: ["info", converted(write_net(folder, "spatch", 6, 12 + x).path, "net.json")],
        "a table's .json": lambda x: ["info", table(3 if x == 1 else 5)],
        ".bpt": lambda x: ["info", saved("many.bpt", f"{2000 * x}\n" + grid * 2000 * x)],
        ".bv": lambda x: ["info", saved("many.bv", triangle * 2000 * x)],
        ".obj": lambda x: ["subdivide", saved("mesh.obj", ball(20 if x == 1 else 63)), "-o", folder / "finer.obj"],
        "points": lambda x: ["eval", dome, "--points", saved("points.csv", "0.5,0.4\n" * 50_000 * x)],
        "a statement": lambda x: ["prove", "--file", saved("long.txt", "u +\n" * 5000 * x + f"0 == {5000 * x}*u")],
        "a scheme": lambda x: ["verify", "symmetry", "--scheme", saved("long.scheme", scheme(90 * x))],
        "a study": lambda x: ["report", saved("long.toml", "title = ''\n" + section * 2000 * x), "--out", folder],
    }
    section = "[[section]]\ntext = 'Words.'\n"
    for name, job in jobs.items():
        small, large = (measured(binary, *job(x))[0] for x in (1, 10))
        print(f"{name}: {small:.2f} s, then {large:.2f} s")


def scheme(definitions: int) -> str:
    lines = (f"let f{k}(i) = lambda[i]\n" for k in range(definitions))
    return f"net layers\n{''.join(lines)}surface sum(i, f0(i)*P[i+1, 0, 0])"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for benchmark in (readers, surfaces):
            benchmark(sys.argv[1], Path(scratch))
