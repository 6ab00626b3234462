"""Where patches, surfaces and tables come from."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._algebra import Bezier, Polynomial
from ._calls import Path, checked, expect, warn
from ._documents import Patch, Ribbons, Shape, Surface, stored
from ._keywords import keywords
from ._native import Error
from ._numbers import Exact, Number, native_of, numbers_of, point_of
from ._proofs import Parameters, declared
from ._schemes import Domain, Label, PolygonLike, Scheme, SchemeLike, labels_of

ControlMesh = Path | tuple[Iterable[Iterable[Exact]], Iterable[Iterable[int]]]


def _read_as(document: _native.Document, scheme: "SchemeLike | None") -> Any:
    return stored(document if scheme is None else document.read_as(keywords(scheme=scheme)))


@checked
def read(path: Path, *, scheme: "SchemeLike | None" = None) -> Any:
    """What a .gbp, .sp, .trp, .bpt, .bv or .json file holds; with a `scheme`, its net as a `Patch` of that."""
    return _read_as(_native.Document.read(path), scheme)


@checked
def example(name: str, *, scheme: "SchemeLike | None" = None) -> Any:
    """One of the files that `polypatch example` lists, as `read` gives it. A scheme file gives a `Scheme`."""
    file, text = _native.example(name)
    suffix = file.rpartition(".")[2]
    if suffix in ("obj", "py"):
        raise Error(f"`polypatch example {name} -o {file}` writes this one out")
    return Scheme.parse(text) if suffix == "scheme" else _read_as(_native.Document.parse(text.encode(), suffix), scheme)


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _by_label(values: Iterable[Any] | Mapping[Label, Any], depth: int) -> list[Any] | Mapping[Label, Any]:
    """A list, or for a grid of values that are themselves so deep, those by their places (i, j)."""
    if isinstance(values, Mapping):
        return values
    rows = [list(row) if _is_list(row) else row for row in values]
    is_grid = rows and all(_is_list(row) and row and (depth == 0 or _is_list(row[0])) for row in rows)
    return {(i, j): own for i, row in enumerate(rows) for j, own in enumerate(row)} if is_grid else rows


@checked
def patch(
    scheme: SchemeLike,
    points: Iterable[Any] | Mapping[Label, Any],
    *,
    degree: int,
    sides: int | None = None,
    polygon: "PolygonLike | None" = None,
    weights: Iterable[Any] | None = None,
    homogeneous: bool | None = None,
) -> Patch:
    """The patch with these control points or values: by label, in the order of `Scheme.labels`, or as a grid.

    The points are Cartesian. With `homogeneous` they are (wx, wy, …, w), as `Patch.points` gives them.

    >>> patch("spatch", [0, 0, 0, 0, 0, 6], sides=6, degree=1).at("1/2", "1/2")
    (1,)
    """
    given = keywords(scheme=scheme, sides=sides, degree=degree, polygon=polygon)

    def in_order(values: list[Any] | Mapping[Label, Any]) -> list[Any]:
        if not isinstance(values, Mapping):
            return values
        labels = labels_of(_native.labels(given))
        if odd := set(labels) ^ set(values):
            raise Error(f"the label {min(odd, key=str)} is missing, or not one of this net's")
        return [values[label] for label in labels]

    rows = [point_of(point) for point in in_order(_by_label(points, 1))]
    if homogeneous:
        if weights is not None:
            raise Error("homogeneous points have their weights already")
        return Patch._of(_native.patch(rows, given))
    if homogeneous is None and weights is None and rows:
        is_exact_array = getattr(points, "dtype", None) == np.dtype(object) and len(rows[0]) > 1
        if len(rows[0]) == 4 or is_exact_array and all(Number._of(row[-1]) == 1 for row in rows):
            warn([f"these are taken as points with {len(rows[0])} coordinates; say whether they are `homogeneous`"])
    listed = [1] * len(rows) if weights is None else in_order(_by_label(weights, 0)) if _is_list(weights) else weights
    factors = point_of(listed)
    if len(factors) != len(rows):
        raise Error(f"there are {len(rows)} points, but {len(factors)} weights")
    net = [[*(x.combine("*", weight) for x in row), weight] for row, weight in zip(rows, factors, strict=True)]
    return Patch._of(_native.patch(net, given))


@checked
def dome(scheme: SchemeLike, *, degree: int, sides: int | None = None, polygon: "PolygonLike | None" = None) -> Patch:
    """A dome of any scheme, as a first net to edit."""
    return Patch._of(_native.dome(keywords(scheme=scheme, sides=sides, degree=degree, polygon=polygon)))


@checked
def represent(
    polynomial: Any, *, sides: int | None = None, polygon: "PolygonLike | None" = None, degree: int | None = None
) -> Patch:
    """The S-patch of a polynomial in u and v, by default of the least depth. That of "(u, v)" is the identity map.

    >>> represent("u^2 - v^2", sides=6).at("1/2", "1/4")
    (3/16,)
    """
    own = polynomial if isinstance(polynomial, Polynomial) else Polynomial(polynomial, "u v")
    if not set(own.variables) <= {"u", "v"}:
        raise Error(f"the variables must be u and v, not {', '.join(own.variables)}")
    return Patch._of(_native.represent(own._in(("u", "v")), keywords(sides=sides, polygon=polygon, degree=degree)))


@checked
def coefficients(
    scheme: SchemeLike,
    *,
    degree: int,
    sides: int | None = None,
    polygon: "PolygonLike | None" = None,
    to: str = "tensor",
    max_megabytes: int | None = None,
    domain: Domain | None = None,
    rotate: Exact | None = None,
    to_polygon: "PolygonLike | None" = None,
    parameters: Parameters = (),
    **options: Any,
) -> Any:
    """The table that converts every net of a scheme to "tensor", "quads", "triangle" or "spatch:N".

    For "tensor", a `polygon` that is not within the unit square is scaled into it, but for the enlarged domain.
    The other keywords are those of `Patch.convert`, or a scheme's options. With `parameters`, those options and the
    polygon may have formulas, and the result is a `SymbolicTable` in place of a `Table`.

    >>> coefficients("spatch", sides=4, degree=2).pieces[0].blends[2, 1, 1]
    1/2
    """
    given = keywords(scheme=scheme, sides=sides, degree=degree, domain=domain, rotate=rotate, options=options or None)
    given |= keywords(polygon=polygon, parameters=declared(parameters))
    return stored(_native.coefficients(given | keywords(to=to, to_polygon=to_polygon, max_megabytes=max_megabytes)))


@checked
def fill(
    border: Ribbons | Shape | Sequence[Shape | Bezier] | Path,
    *,
    scheme: "SchemeLike | None" = None,
    continuity: str | None = None,
    fair: bool = False,
    points: ArrayLike | Path | None = None,
    loop: int = 0,
    middle: Iterable[Exact] | None = None,
    shape: Exact | None = None,
    polygon: "PolygonLike | None" = None,
    domain: Domain | None = None,
    rotate: Exact | None = None,
    to: str | None = None,
    tolerance: Exact | None = None,
    angle: float | None = None,
    degree: int | None = None,
) -> Any:
    """The patch that fills a hole between ribbons, or between tensor product patches in any order, or in a file.

    By default it is a `gb` patch, or a blend of the sides' own ribbons where that would not be G1. A warning
    names each side on which G1 is not proved. Of several loops, 0 is the shortest. `middle` is where the
    polygon's centre is to go, and `shape` is a three-sided `shk` patch's parameter. `to` converts the fill;
    for "nurbs", `tolerance`, `angle` and `degree` are those of `Patch.to_nurbs`.

    `continuity` is "C0", "G1" or "G2". A `fair` fill bends least, and a warning says if it is not proved regular
    and facing. G2 and bare curves always get one. `points` are x, y, z to fit it to, as an array or a file.
    With `points` alone, one patch keeps its scheme, and only its free points move.
    """
    own = read(border) if isinstance(border, str | os.PathLike) else border
    expect("ribbons, patches or a file of them", own, Ribbons, Shape, Sequence)
    document = own._core if isinstance(own, Ribbons | Shape) else Surface(own)._core
    given = keywords(scheme=scheme, hole=loop, middle=middle, shape=shape, polygon=polygon, domain=domain)
    given |= keywords(rotate=rotate, to=to, tolerance=tolerance, angle=angle, nurbs_degree=degree)
    given |= keywords(continuity=continuity, fair=fair)
    if isinstance(points, str | os.PathLike):
        given["points_file"] = points
    elif points is not None:
        cloud = np.asarray(points, dtype=float)
        if cloud.ndim != 2 or cloud.shape[1] != 3 or not len(cloud):
            raise Error(f"`points` needs a row of x, y and z for each point, not the shape {cloud.shape}")
        given["points"] = cloud.tolist()
    return stored(_native.fill(document, given))


def _cage(mesh: ControlMesh, tags: Mapping[tuple[int, int], Exact], holes: Iterable[int]) -> _native.Cage:
    left_out = list(holes)
    if isinstance(mesh, str | os.PathLike):
        if tags or left_out:
            raise Error("a file has its own tags; `creases`, `corners` and `holes` are for vertices and faces")
        return _native.Cage.read(mesh)
    vertices, faces = mesh
    sharpness = [(list(ends), native_of(value)) for ends, value in tags.items()]
    return _native.Cage.new([*map(point_of, vertices)], [*map(list, faces)], sharpness, left_out)


@checked
def spline(
    mesh: ControlMesh,
    *,
    order: int = 3,
    steps: int = 0,
    sharpness: Exact = 10,
    creases: Iterable[Iterable[int]] | Mapping[tuple[int, int], Exact] = (),
    corners: Iterable[int] | Mapping[int, Exact] = (),
    holes: Iterable[int] = (),
    shape: Exact | None = None,
    to: str | None = None,
    tolerance: Exact | None = None,
    angle: float | None = None,
    degree: int | None = None,
) -> Any:
    """The surface of order 2 or 3 over an OBJ or OFF file, or over a pair of vertices and faces that count them from 0.

    `creases` are pairs of vertices, `corners` are vertices, and `holes` are faces to leave out. A mapping gives
    each crease or corner a sharpness, which counts from `sharpness` on. The later keywords are those of `fill`.
    A warning reports each repair. `Surface.seams` decides G1, and leaves out the creases.

    >>> corners = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
    >>> ball = spline((corners, [(0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)]))
    >>> len(ball), all(seam.verdict for seam in ball.seams())
    (14, True)
    """
    creases, corners = (own if isinstance(own, Mapping) else list(own) for own in (creases, corners))  # type: ignore[assignment]
    # Without tags the threshold has no effect, so any value will do.
    sharpness = sharpness if creases or corners or isinstance(mesh, str | os.PathLike) else 10
    sharp = abs(Number(sharpness)) + 1
    edges = creases.items() if isinstance(creases, Mapping) else ((ends, sharp) for ends in creases)
    points = corners.items() if isinstance(corners, Mapping) else ((vertex, sharp) for vertex in corners)
    tags = {(a, b): own for (a, b), own in edges} | {(vertex, vertex): own for vertex, own in points}
    given = keywords(order=order, steps=steps, sharpness=sharpness, shape=shape)
    given |= keywords(to=to, tolerance=tolerance, angle=angle, nurbs_degree=degree)
    return stored(_cage(mesh, tags, holes).spline(given))


@checked
def subdivide(mesh: ControlMesh, *, doo_sabin: bool = False) -> tuple[NDArray[Any], list[list[int]]]:
    """The exact vertices and the faces after one step of Catmull and Clark's subdivision, or of Doo and Sabin's."""
    vertices, faces = _cage(mesh, {}, ()).subdivide(doo_sabin)
    return np.array([numbers_of(vertex) for vertex in vertices], dtype=object), faces
