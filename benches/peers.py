"""Times float evaluation on one thread against the `bezier` package and Open CASCADE.

python benches/peers.py
"""

import json
import subprocess
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import bezier
import numpy
from nets import write_net
from OCP.collections import Array2_double, Array2_gp_Pnt
from OCP.Geom import Geom_BezierSurface
from OCP.gp import gp_Pnt

POINTS = numpy.random.default_rng(1).uniform(0.2, 0.45, (4096, 2))


def nanoseconds(run: Callable[[], object]) -> float:
    return min(timeit.repeat(run, number=1, repeat=20)) * 1e9 / len(POINTS)


def cargo(*arguments: str | Path) -> str:
    return subprocess.run(["cargo", "-q", *arguments], check=True, capture_output=True, text=True).stdout


def report(name: str, path: Path, theirs: float, target: int) -> None:
    ours = float(cargo("bench", "--bench", "floats", "--", path))
    print(f"{name}: {theirs:.0f} ns, polypatch {ours:.1f} ns, ratio {theirs / ours:.1f} (target {target})")


def triangle(folder: Path) -> None:
    net = write_net(folder, "spatch", 3, 8)
    nodes = numpy.asfortranarray(numpy.array([*net.points.values()], dtype=float).T)
    theirs, points = bezier.Triangle(nodes, 8), numpy.asfortranarray(POINTS)
    time = nanoseconds(lambda: theirs.evaluate_cartesian_multi(points, verify=False))
    report("a triangle of degree 8 in `bezier`", net.path, time, 3)


def tensor_product(folder: Path) -> None:
    path = folder / "tensor.json"
    source = write_net(folder, "spatch", 5, 8).path
    for output in (path, path.with_suffix(".npy")):
        cargo("run", "--release", "--", "convert", source, "-o", output)
    assert json.loads(path.read_text())["patches"][0]["degree"] == [24, 24]
    net = numpy.load(path.with_suffix(".npy"))[0]

    def surface(size: int) -> Geom_BezierSurface:
        poles, weights = Array2_gp_Pnt(1, size, 1, size), Array2_double(1, size, 1, size)
        for i, j in numpy.ndindex(size, size):
            poles.SetValue(i + 1, j + 1, gp_Pnt(*net[i, j, :3] / net[i, j, 3]))
            weights.SetValue(i + 1, j + 1, net[i, j, 3])
        return Geom_BezierSurface(poles, weights)

    def time(patch: Geom_BezierSurface) -> float:
        points = POINTS.tolist()
        return nanoseconds(lambda: [patch.Value(u, v) for u, v in points])

    # A bilinear patch's time is taken off, so that Python's calls do not count.
    report("a rational patch of degree 24 in Open CASCADE", path, time(surface(25)) - time(surface(2)), 5)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        triangle(Path(scratch))
        tensor_product(Path(scratch))
