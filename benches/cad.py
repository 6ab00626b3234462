"""B-splines and spline surfaces: python benches/cad.py BINARY [NET.gbp].

Open CASCADE approximates the same exact pieces, and fills the same hole. Its distances are sampled.
"""

import json
import math
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations, product
from pathlib import Path
from typing import Any

from OCP.BRep import BRep_Tool
from OCP.BRepOffsetAPI import BRepOffsetAPI_MakeFilling
from OCP.GeomAbs import GeomAbs_C1, GeomAbs_G1
from OCP.GeomConvert import GeomConvert_ApproxSurface
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_VERTEX
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

EXAMPLES = Path(__file__).parents[1] / "examples"
HOLE = EXAMPLES / "five-sided-hole.gbp"


def run(*arguments: object) -> tuple[float, float]:
    """Seconds on the clock, and of the processor."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    subprocess.run([sys.argv[1], *map(str, arguments)], check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.perf_counter() - start, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def parts(shape: Any, kind: Any) -> list[Any]:
    explorer, found = TopExp_Explorer(shape, kind), []
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    return found


def faces(path: Path) -> list[Any]:
    reader = STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    return [TopoDS.Face(face) for face in parts(reader.OneShape(), TopAbs_FACE)]


def distance(exact: list[Any], fitted: list[Any]) -> float:
    places = list(product([k / 97 for k in range(98)], repeat=2))
    return float(max(a.Value(*at).Distance(b.Value(*at)) for a, b in zip(exact, fitted, strict=True) for at in places))


def approximations(folder: Path, net: Path) -> None:
    for tolerance in ("1e-3", "1e-6"):
        seconds, _ = run("convert", net, "--tolerance", tolerance, "-o", folder / "net.json")
        result = json.loads((folder / "net.json").read_text())
        count = sum(len(row) for patch in result["patches"] for row in patch["points"])
        print(
            f"{net.name} to {tolerance}: {seconds:.2f} s, {count} points, bound {float(Fraction(result['bound'])):.1e}"
        )
        # Open CASCADE cannot hold the zero weights of a GB patch, so the rivals get the RP-Gregory patch.
        source = [HOLE, "--as", "gregory"]
        run("convert", *source, "--to", "quads", "-o", folder / "exact.step")
        run("convert", *source, "--tolerance", tolerance, "-o", folder / "ours.step")
        seconds, _ = run("convert", *source, "--tolerance", tolerance, "-o", folder / "ours.json")
        exact, ours = (
            [BRep_Tool.Surface_s(face) for face in faces(folder / f"{name}.step")] for name in ("exact", "ours")
        )
        start = time.perf_counter()
        theirs = [
            GeomConvert_ApproxSurface(own, float(tolerance), GeomAbs_C1, GeomAbs_C1, 5, 5, 1000, 1).Surface()
            for own in exact
        ]
        bound = float(Fraction(json.loads((folder / "ours.json").read_text())["bound"]))
        for name, fitted, spent in (
            ("Open CASCADE", theirs, time.perf_counter() - start),
            (f"polypatch, bound {bound:.1e}", ours, seconds),
        ):
            count = sum(own.NbUPoles() * own.NbVPoles() for own in fitted)
            print(f"  RP-Gregory, {name}: {spent:.2f} s, {count} points, sampled {distance(exact, fitted):.1e}")


def filling_of(neighbours: list[Any]) -> tuple[Any, Any]:
    """Open CASCADE's G1 filling of the shortest loop with its default settings, and the face that it makes."""

    def ends(edge: Any) -> list[Any]:
        return [BRep_Tool.Pnt_s(TopoDS.Vertex(vertex)) for vertex in parts(edge, TopAbs_VERTEX)]

    def loops(chain: list[tuple[Any, Any]], end: Any) -> Iterator[list[tuple[Any, Any]]]:
        rest = [face for face in neighbours if all(face is not own for _, own in chain)]
        if not rest and end.Distance(ends(chain[0][0])[0]) < 1e-3:
            yield chain
        for edge, face in [(own, other) for other in rest for own in parts(other, TopAbs_EDGE)]:
            for start, following in permutations(ends(edge)):
                if start.Distance(end) < 1e-3:
                    yield from loops([*chain, (edge, face)], following)

    first, maker = neighbours[0], BRepOffsetAPI_MakeFilling()
    found = [loop for edge in parts(first, TopAbs_EDGE) for loop in loops([(edge, first)], ends(edge)[1])]
    for edge, face in min(found, key=lambda loop: sum(ends(own)[0].Distance(ends(own)[1]) for own, _ in loop)):
        maker.Add(TopoDS.Edge(edge), face, GeomAbs_G1)
    maker.Build()
    return maker, TopoDS.Face(maker.Shape())


def filling(folder: Path) -> None:
    hole = EXAMPLES / "fillets.json"
    seconds, _ = run("fill", hole, "--to", "nurbs", "-o", folder / "fill.json")
    result = json.loads((folder / "fill.json").read_text())
    count = sum(len(row) for patch in result["patches"] for row in patch["points"])
    print(
        f"{hole.name}, polypatch: {seconds:.2f} s, {count} points, exact edges, {result['sampled_angle']:.2g} degrees"
    )
    run("convert", hole, "-o", folder / "hole.step")
    neighbours = faces(folder / "hole.step")
    start = time.perf_counter()
    maker, face = filling_of(neighbours)
    fill = BRep_Tool.Surface_s(face)
    figures = f"{fill.NbUPoles() * fill.NbVPoles()} points, gap {maker.G0Error():.1e}, {math.degrees(maker.G1Error()):.2g} degrees"
    print(f"{hole.name}, Open CASCADE by its own account: {time.perf_counter() - start:.2f} s, {figures}")


def globe(path: Path, k: int) -> Path:
    """A cube of 6k² squares, blown up to a wavy ball."""
    numbers: dict[tuple[int, ...], int] = {}
    lines = []
    for axis, far, i, j in product(range(3), (False, True), range(k), range(k)):
        square = [(k * far, i, j), (k * far, i + 1, j), (k * far, i + 1, j + 1), (k * far, i, j + 1)]
        face = [numbers.setdefault(corner[axis:] + corner[:axis], len(numbers) + 1) for corner in square]
        lines.append("f " + " ".join(map(str, face if far else face[::-1])))
    for corner in reversed(numbers):
        direction = [x - k / 2 for x in corner]
        radius = (1 + math.cos(7 * direction[0] / k) / 9) / math.hypot(*direction)
        lines.insert(0, "v " + " ".join(f"{x * radius:.6f}" for x in direction))
    path.write_text("\n".join(lines))
    return path


def meshes(folder: Path) -> None:
    for k in (13, 41):
        _, made = run("spline", globe(folder / "globe.obj", k), "-o", folder / "globe.json")
        megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000
        _, read = run("info", folder / "globe.json")
        print(f"{6 * k * k} faces: spline {made:.1f} CPU-s and {megabytes:.0f} MB, info {read:.1f} CPU-s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        approximations(Path(name), Path(sys.argv[2]) if sys.argv[2:] else HOLE)
        filling(Path(name))
        meshes(Path(name))
