"""Where patches, surfaces and tables come from."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import _native
from ._algebra import Bezier
from ._calls import Path, checked, expect, warn
from ._documents import Patch, Ribbons, Shape, Surface, Table, stored
from ._native import Error
from ._numbers import Exact, Number, point_of, text_of
from ._schemes import Label, PolygonLike, Scheme, SchemeLike, native_polygon, native_scheme


def _read_as(document: _native.Document, scheme: "SchemeLike | None") -> Any:
    return stored(document if scheme is None else document.read_as(native_scheme(scheme), None))


@checked
def read(path: Path, *, scheme: "SchemeLike | None" = None) -> Any:
    """What a .gbp, .sp, .trp, .bpt, .bv or .json file holds; with a `scheme`, its net as a `Patch` of that."""
    document, notes = _native.Document.read(path)
    warn(notes)
    return _read_as(document, scheme)


@checked
def example(name: str, *, scheme: "SchemeLike | None" = None) -> Any:
    """One of the files that `polypatch example` lists, as `read` gives it. A scheme file gives a `Scheme`."""
    file, text = _native.example(name)
    suffix = file.rpartition(".")[2]
    if suffix in ("obj", "py"):
        raise Error(f"`polypatch example {name} -o {file}` writes this one out")
    return Scheme.parse(text) if suffix == "scheme" else _read_as(_native.Document.parse(text.encode(), suffix), scheme)


@checked
def patch(
    scheme: SchemeLike,
    points: Iterable[Any] | Mapping[Label, Any],
    *,
    degree: int,
    sides: int | None = None,
    polygon: "PolygonLike | None" = None,
    weights: Iterable[Exact] | None = None,
) -> Patch:
    """The patch with these control points or values, by label or in the order of `Scheme.labels`.

    >>> patch("spatch", [0, 0, 0, 0, 0, 6], sides=6, degree=1).at("1/2", "1/2")
    (1,)
    """
    own = Scheme(scheme)
    if isinstance(points, Mapping):
        labels = own.labels(degree=degree, sides=sides, polygon=polygon)
        if odd := set(labels) ^ set(points):
            raise Error(f"the label {min(odd, key=str)} is missing, or not one of this net's")
        points = [points[label] for label in labels]
    rows = [point_of(point) for point in points]
    factors = [Number(1)._core] * len(rows) if weights is None else point_of(weights)
    if len(factors) != len(rows):
        raise Error(f"there are {len(rows)} points, but {len(factors)} weights")
    net = [[*(x.combine("*", weight) for x in row), weight] for row, weight in zip(rows, factors, strict=True)]
    return Patch._of(own._core.patch(sides, degree, native_polygon(polygon), net))


@checked
def coefficients(
    scheme: SchemeLike,
    *,
    degree: int,
    sides: int | None = None,
    polygon: "PolygonLike | None" = None,
    to: str = "tensor",
    max_megabytes: int | None = None,
) -> Table:
    """The table that converts every net of a scheme to "tensor", "quads", "triangle" or "spatch:N".

    For "tensor", a `polygon` that is not within the unit square is scaled into it, but for the enlarged domain.

    >>> coefficients("spatch", sides=4, degree=2).pieces[0].blends[2, 1, 1]
    1/2
    """
    return Table._of(Scheme(scheme)._core.table(sides, degree, native_polygon(polygon), (to, max_megabytes)))


@checked
def fill(
    border: Ribbons | Shape | Sequence[Shape | Bezier] | Path, *, scheme: "SchemeLike | None" = None, loop: int = 0
) -> Patch:
    """The patch that fills a hole between ribbons, or between tensor product patches in any order, or in a file.

    By default it is a `gb` patch, or a blend of the sides' own ribbons where that would not be G1. A warning
    names each side on which G1 is not proved. Of several loops, 0 is the shortest.
    """
    if isinstance(border, str | os.PathLike):
        return fill(read(border), scheme=scheme, loop=loop)
    expect("ribbons, patches or a file of them", border, Ribbons, Shape, Sequence)
    document = border._core if isinstance(border, Ribbons | Shape) else Surface(border)._core
    filled, notes = document.fill(native_scheme(scheme), loop)
    warn(notes)
    return Patch._of(filled)


@checked
def spline(
    mesh: Path | tuple[Iterable[Iterable[Exact]], Iterable[Iterable[int]]],
    *,
    order: int = 3,
    steps: int = 0,
    sharpness: Exact = 10,
) -> Surface:
    """The surface of order 2 or 3 over an OBJ or OFF file, or over a pair of vertices and faces that count them from 0.

    A warning reports each repair. `Surface.seams` decides G1, and leaves out the creases.

    >>> corners = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
    >>> ball = spline((corners, [(0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)]))
    >>> len(ball), all(seam.verdict for seam in ball.seams())
    (14, True)
    """
    if isinstance(mesh, str | os.PathLike):
        surface, notes = _native.Document.spline_of_file(mesh, order, steps, text_of(sharpness))
    else:
        vertices, faces = mesh
        surface, notes = _native.Document.spline([*map(point_of, vertices)], [*map(list, faces)], order, steps)
    warn(notes)
    return Surface._of(surface)
