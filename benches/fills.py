"""Fills beside Open CASCADE's, on holes cut from known surfaces: python benches/fills.py BINARY.

With PICTURE.png HOLE.json after that, it draws that hole's fills instead, which needs matplotlib.
The manual's picture is of benches/setback.json.
"""

import json
import math
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
from cad import faces, filling_of
from numpy.typing import NDArray
from OCP.BRep import BRep_Tool
from OCP.BRepTools import BRepTools
from OCP.GeomLProp import GeomLProp_SLProps
from OCP.gp import gp_Pnt2d
from OCP.IntTools import IntTools_FClass2d
from OCP.TopAbs import TopAbs_IN

Array = NDArray[np.float64]
# Each row has a place in the domain, the point, the unit normal and the mean curvature.
Samples = Array
Homogeneous = Callable[[Fraction, Fraction], list[Fraction]]


def run(*arguments: object) -> str:
    done = subprocess.run([sys.argv[1], *map(str, arguments)], capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout


def bezier_points(values: list[Any]) -> list[Any]:
    """From the values at even steps, by Newton's differences."""
    degree, points = len(values) - 1, [values[-1] * 0]
    for k in range(degree, -1, -1):
        difference = sum((-1) ** (k - j) * math.comb(k, j) * values[j] for j in range(k + 1))
        if k < degree:
            ends, count = (Fraction(-k, k + 1), Fraction(degree - k, k + 1)), len(points)
            padded = [points[0] * 0, *points, points[0] * 0]
            points = [
                (padded[j] * j * ends[1] + padded[j + 1] * (count - j) * ends[0]) / count for j in range(count + 1)
            ]
        points = [own + difference for own in points]
    return points


def ring(surface: Homogeneous, degree: int, sides: int, radius: float, centre: complex = 0) -> dict[str, Any]:
    """Exact pieces of a surface round an irregular polygon of its parameters."""
    rng, parts = random.Random(sides), []
    turns = [(i + rng.uniform(-0.15, 0.15)) / sides for i in range(sides)]
    rough = [centre + radius * rng.uniform(0.9, 1.1) * complex(np.exp(2j * math.pi * own)) for own in turns]
    corners = [(Fraction(round(100 * own.real), 100), Fraction(round(100 * own.imag), 100)) for own in rough]
    steps = [Fraction(k, degree) for k in range(degree + 1)]
    for (a, b), (x, y) in zip(corners[-1:] + corners, corners, strict=False):
        places = [
            [(a + s * (x - a) + t * (y - b) / 2, b + s * (y - b) - t * (x - a) / 2) for t in steps] for s in steps
        ]
        rows = [np.array(bezier_points([np.array(surface(*own)) for own in row])) for row in places]
        points = [[str(x) for x in point] for row in bezier_points(rows) for point in row]
        scheme = {"family": "tensor", "sides": 4, "degree": degree, "degree_v": degree}
        parts.append({"kind": "patch", "scheme": scheme, "points": points})
    return {"format": "polypatch/1", "kind": "surface", "parts": parts}


def cubic(seed: int) -> tuple[Homogeneous, Callable[[Array], Array]]:
    rng = random.Random(seed)
    terms = {(i, k - i): Fraction(rng.randint(-30, 30), 100 * (k - 1)) for k in (2, 3) for i in range(k + 1)}

    def height(x: Any, y: Any) -> Any:
        return sum(c * x**i * y**j for (i, j), c in terms.items())

    return lambda x, y: [x, y, height(x, y), Fraction(1)], lambda p: p[:, 2] - height(p[:, 0], p[:, 1]).astype(float)


def sphere(x: Fraction, y: Fraction) -> list[Fraction]:
    return [2 * x, 2 * y, 1 - x * x - y * y, 1 + x * x + y * y]


def torus(side: int) -> Homogeneous:
    """Of radii 2 and 1, about a point of its outer or its inner equator."""

    def point(s: Fraction, t: Fraction) -> list[Fraction]:
        radius = 2 * (1 + t * t) + side * (1 - t * t)
        return [radius * (1 - s * s), radius * 2 * s, 2 * t * (1 + s * s), (1 + s * s) * (1 + t * t)]

    return point


def holes() -> Iterator[tuple[str, dict[str, Any], Callable[[Array], Array]]]:
    for sides in (3, 4, 5, 6):
        surface, gap = cubic(sides)
        yield f"a cubic graph, {sides} sides", ring(surface, 3, sides, 1), gap
    for sides, radius in ((3, 0.3), (5, 0.3), (6, 0.15)):
        yield f"a sphere, {sides} sides", ring(sphere, 2, sides, radius), lambda p: np.linalg.norm(p, axis=1) - 1
    for where, side, sides, centre in (("outer", 1, 3, 0j), ("upper", 1, 4, 0.5j), ("inner", -1, 5, 0j)):
        hole = ring(torus(side), 4, sides, 0.2, centre)
        yield f"a torus, {where}, {sides} sides", hole, lambda p: np.hypot(np.hypot(p[:, 0], p[:, 1]) - 2, p[:, 2]) - 1


def ours(hole: Path, folder: Path, *flags: str, rings: int = 20) -> Samples:
    fill, places = folder / "fill.json", folder / "places.csv"
    run("fill", hole, *flags, "-o", fill)
    document = json.loads(fill.read_text())
    theta = 2 * math.cos(2 * math.pi / document.get("field", {}).get("conductor", 1))
    vertices = [[[x] if isinstance(x, str) else x for x in vertex] for vertex in document["domain"]]
    corners = np.array([[sum(Fraction(c) * theta**k for k, c in enumerate(x)) for x in own] for own in vertices])
    centre, edges = corners.mean(axis=0), list(zip(corners, np.roll(corners, -1, axis=0), strict=True))
    grid = [
        centre + (a + (j + 0.5) / k * (b - a) - centre) * k / (rings + 0.1)
        for k in range(1, rings + 1)
        for a, b in edges
        for j in range(k)
    ]
    np.savetxt(places, grid, delimiter=",")
    found = json.loads(run("eval", fill, "--points", places, "--normal", "--curvature", "--json"))
    return np.column_stack([grid, found["points"], found["normal"], found["mean_curvature"]])


def theirs(hole: Path, folder: Path, steps: int = 40) -> Samples:
    run("convert", hole, "-o", folder / "hole.step")
    face = filling_of(faces(folder / "hole.step"))[1]
    surface, (a, b, c, d), inside = BRep_Tool.Surface_s(face), BRepTools.UVBounds_s(face), IntTools_FClass2d(face, 1e-7)
    rows = []
    for u in np.linspace(a, b, steps):
        for v in np.linspace(c, d, steps):
            if inside.Perform(gp_Pnt2d(u, v)) == TopAbs_IN:
                at = GeomLProp_SLProps(surface, u, v, 2, 1e-9)
                if at.IsCurvatureDefined():
                    rows.append([u, v, *at.Value().Coord(), *at.Normal().Coord(), at.MeanCurvature()])
    return np.array(rows)


def draw(picture: Path, hole: Path, folder: Path) -> None:
    """Isophotes above mean curvature, each seen along the mean normal."""
    from matplotlib import pyplot, tri

    fills = {"fill": ours(hole, folder, rings=70), "fill --fair": ours(hole, folder, "--fair", rings=70)}
    fills["Open CASCADE"] = theirs(hole, folder, 170)
    up = fills["fill --fair"][:, 5:8].mean(axis=0)
    points = fills["fill --fair"][:, 2:5]
    right = np.cross(up, np.cross(np.linalg.eigh(np.cov(points.T))[1][:, 2], up))
    axes = np.array([own / np.linalg.norm(own) for own in (right, np.cross(up, right), up)])
    reach = 1.5 * np.percentile(abs(fills["fill --fair"][:, 8]), 90)
    width, height = np.ptp(points @ axes[:2].T, axis=0)
    size = (11, 0.7 + 6.4 * height / width)
    figure, grid = pyplot.subplots(2, 3, figsize=size, layout="constrained", sharex=True, sharey=True)
    for (name, own), above, below in zip(fills.items(), *grid, strict=True):
        triangles = tri.Triangulation(*own[:, :2].T).triangles
        # Open CASCADE's domain need not be convex.
        spans = np.ptp(own[triangles, :2] / np.ptp(own[:, :2], axis=0), axis=1).max(axis=1)
        mesh = tri.Triangulation(*(axes[:2] @ own[:, 2:5].T), triangles[spans < 0.03])
        sense = np.sign(own[:, 5:8].mean(axis=0) @ up)
        angles = np.degrees(np.arccos(np.clip(sense * own[:, 5:8] @ (np.array([0.5, 0.33, 0.8]) @ axes), -1, 1)))
        above.tricontourf(mesh, angles, levels=np.arange(0, 181, 5), colors=["0.2", "0.85"] * 18)
        colours = below.tripcolor(mesh, sense * own[:, 8], shading="gouraud", cmap="RdBu_r", vmin=-reach, vmax=reach)
        above.set_title(name)
        for panel in (above, below):
            panel.set_aspect("equal")
            panel.axis("off")
    figure.colorbar(colours, ax=grid, label="mean curvature")
    figure.savefig(picture, dpi=100)


def main(folder: Path) -> None:
    print(
        "| Hole cut from | `fill` | Open CASCADE | `fill --fair` | that to STEP, with its proofs |\n|---|---|---|---|---|"
    )
    for name, document, gap in holes():
        hole = folder / "hole.json"
        hole.write_text(json.dumps(document))
        fills = ours(hole, folder), theirs(hole, folder), ours(hole, folder, "--fair")
        start = time.perf_counter()
        run("fill", hole, "--fair", "-o", folder / "fair.step")
        distances = " | ".join(f"{abs(gap(own[:, 2:5])).max():.1e}" for own in fills)
        print(f"| {name} | {distances} | {time.perf_counter() - start:.1f} s |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        if sys.argv[2:]:
            draw(Path(sys.argv[2]), Path(sys.argv[3]), Path(name))
        else:
            main(Path(name))
