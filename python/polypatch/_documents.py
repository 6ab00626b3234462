"""Patches, surfaces, and what they convert to."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._algebra import Bezier, ExactArray, read_only
from ._calls import Path, Wrapper, checked, expect, warn
from ._native import Error
from ._numbers import Exact, Number, numbers_of, point_of, text_of
from ._schemes import Label, Polygon, PolygonLike, Scheme, SchemeLike, labels_of, native_polygon, native_scheme
from ._verdicts import Verdict, verdict_of

Doubles = NDArray[np.float64]
Shading = Literal["isophotes", "mean", "gaussian", "plain"]


class Stored(Wrapper):
    """Whatever a file can hold."""

    _core: _native.Document

    def __init__(self) -> None:
        raise Error(f"a {type(self).__name__} comes from a function such as read, patch or coefficients")

    @property
    def notes(self) -> list[str]:
        """What limits its use, and what to try instead."""
        return self._core.summary()[1]

    @checked
    def write(
        self,
        path: Path,
        *,
        digits: int | None = None,
        title: str | None = None,
        units: str | None = None,
        separate_faces: bool = False,
    ) -> None:
        """Writes a file in the format of its suffix, and warns of whatever that does not keep. JSON keeps all."""
        warn(self._core.write(path, digits, title, units, separate_faces))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stored) and self._core.equals(other._core)

    def __repr__(self) -> str:
        return self._core.summary()[0].rstrip()

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._core.json(),)


class Shape(Stored):
    """One or more patches. A notebook shows them in the viewer."""

    @cached_property
    def patches(self) -> list["Patch"]:
        """Its patches; for B-splines, their Bézier patches."""
        return [Patch._of(own) for own in self._core.patches()]

    @checked
    def convert(self, to: str = "tensor", *, max_megabytes: int | None = None) -> "Conversion":
        """The same surface exactly, as "tensor", "quads", "triangle" or "spatch:N"."""
        if to == "nurbs":
            raise Error("B-splines are not exact; call to_nurbs")
        return Conversion._of(self._core.convert((to, max_megabytes)))

    @checked
    def to_nurbs(self, tolerance: Exact | None = None, *, angle: float = 0.1, degree: int = 5) -> "Nurbs":
        """B-splines within a proved distance, by default 1e-5 of the net's diagonal. `angle` is sampled, in degrees."""
        return Nurbs._of(self._core.nurbs(None if tolerance is None else text_of(tolerance), angle, degree))

    @checked
    def seams(self, continuity: str = "G1") -> list["Seam"]:
        """Each pair of sides that are exactly one curve, with the verdict on "G1", "C0", "C1", …."""
        found = self._core.seams(continuity)
        return [Seam((a, b), (i, j), verdict_of(verdict, _symbol(continuity))) for (a, b), (i, j), verdict in found]

    @checked
    def write_mesh(self, path: Path, resolution: int | None = None) -> None:
        """Writes triangles as .obj, .ply or .stl, with so many segments on each side of a patch."""
        self._core.mesh(path, resolution)

    @checked
    def view(
        self, path: Path | None = None, *, title: str | None = None, shading: Shading = "isophotes", check: bool = True
    ) -> "View":
        """The viewer, for a notebook or in an .html file. With `check`, it marks the seams that are not proved G1."""
        return View(self._core.view(path, title, shading, check))

    def _repr_html_(self) -> str | None:
        # The seams of a conversion can take minutes. What has no picture shows as text.
        try:
            return self.view(check=isinstance(self, Patch | Surface))._repr_html_()
        except Error:
            return None


@dataclass(frozen=True, repr=False)
class View:
    """A viewer, which a notebook shows."""

    _frame: str

    def _repr_html_(self) -> str:
        return self._frame


def _symbol(continuity: str) -> str:
    return f"{continuity.strip()[0].upper()}^{{{int(continuity.strip()[1:])}}}"


class Seam(NamedTuple):
    """The positions of two patches, a side of each, and the verdict on how they meet."""

    patches: tuple[int, int]
    sides: tuple[int, int]
    verdict: Verdict


class Labelled(Stored):
    """What has one scheme on one polygon."""

    @property
    def scheme(self) -> Scheme:
        """The scheme, with its options."""
        return Scheme._of(self._core.layout()[0])

    @property
    def degree(self) -> int:
        """The scheme's degree, depth or order."""
        return self._core.layout()[1]

    @property
    def polygon(self) -> Polygon:
        """The domain."""
        return Polygon._of(self._core.layout()[2])

    @cached_property
    def labels(self) -> list[Label]:
        """The labels of the scheme's control points, in order."""
        return labels_of(self._core.layout()[3])


class Patch(Labelled, Shape):
    """A scheme, a polygon and a control net.

    >>> from polypatch import example
    >>> hole = example("five-sided-hole", scheme="gregory")
    >>> hole.at("1/2", "1/2")
    (0, 0, 47/20)
    >>> hole.evaluate(np.full((4, 10, 2), 0.5)).shape
    (4, 10, 3)
    """

    @property
    def points(self) -> NDArray[Any]:
        """The homogeneous control points (wx, wy, …, w), as `Number`s in the order of `labels`.

        A patch does not change, so the array is read-only. Edit a copy, and give it to `patch`.
        """
        points = np.array([numbers_of(point) for point in self._core.points()], dtype=object)
        return read_only(points)

    @checked
    def at(self, u: Exact, v: Exact, *, outside: bool = False) -> tuple[Number, ...]:
        """The exact point, or its limit where the formula is 0/0. `outside` extrapolates past the domain."""
        return numbers_of(self._core.at(point_of((u, v)), outside))

    @cached_property
    def _evaluator(self) -> _native.Evaluator:
        return self._core.evaluator(False)

    @cached_property
    def _extrapolator(self) -> _native.Evaluator:
        return self._core.evaluator(True)

    def _in_doubles(self, what: str, points: ArrayLike, width: int, outside: bool) -> Doubles:
        places = np.require(points, np.float64, ["C", "A", "E"])
        if places.shape[-1:] != (2,):
            raise Error(f"the last axis must hold u and v, but the shape is {places.shape}")
        evaluator = self._extrapolator if outside else self._evaluator
        return evaluator.run(what, places.reshape(-1, 2)).reshape(*places.shape[:-1], width)

    @checked
    def evaluate(self, points: ArrayLike, *, outside: bool = False) -> Doubles:
        """x, y and z in doubles, at an array of points whose last axis is (u, v); see `at`."""
        return self._in_doubles("position", points, 3, outside)

    @checked
    def normals(self, points: ArrayLike, *, outside: bool = False) -> Doubles:
        """The unit normals; see `evaluate`."""
        return self._in_doubles("normal", points, 3, outside)

    @checked
    def curvatures(self, points: ArrayLike, *, outside: bool = False) -> Doubles:
        """The mean and the Gaussian curvature; see `evaluate`."""
        return self._in_doubles("curvature", points, 2, outside)

    @checked
    def read_as(self, scheme: "SchemeLike | None" = None, *, polygon: "PolygonLike | None" = None) -> "Patch":
        """The same net as another scheme's, or over another polygon."""
        return Patch._of(self._core.read_as(native_scheme(scheme), native_polygon(polygon)))

    @checked
    def elevate(self, by: int = 1) -> "Patch":
        """The patch at a higher degree. For some schemes that keeps only the ribbons, as their papers have it."""
        return Patch._of(self._core.change_degree(by, True))

    @checked
    def reduce(self, by: int = 1) -> "Patch":
        """The patch that `elevate` takes to this one, if there is one."""
        return Patch._of(self._core.change_degree(by, False))

    def bezier(self) -> Bezier:
        """An S-patch's Bézier simplex, or a tensor product patch as a Bézier map."""
        return Bezier._of(self._core.bezier())

    @checked
    def meets(self, side: int, other: "Patch", other_side: int, continuity: str = "G1") -> Verdict:
        """The verdict on whether a side meets one of another patch with "G1", "C0", "C1", …."""
        expect("a patch", other, Stored)
        return verdict_of(self._core.meets(side, other._core, other_side, continuity), _symbol(continuity))


class Surface(Shape):
    """Patches that make up a surface."""

    def __init__(self, patches: Iterable[Shape | Bezier]) -> None:
        given = [expect("a patch or a Bezier", own, Stored, Bezier) for own in patches]
        parts = [own._document() if isinstance(own, Bezier) else own._core for own in given]
        self._core = _native.Document.of_patches(parts)

    def __len__(self) -> int:
        return len(self.patches)

    def __iter__(self) -> Iterator[Patch]:
        return iter(self.patches)


class Ribbons(Stored):
    """The boundary curves and cross-derivatives around a hole, for `fill`."""


def _chart(native: _native.Bezier | None) -> Bezier | None:
    return None if native is None else Bezier._of(native)


class Piece(NamedTuple):
    """One rational patch of a conversion. A piece of "quads" has a chart, from its parameters to (u, v)."""

    net: Bezier
    chart: Bezier | None


class Conversion(Shape):
    """A patch or a surface as rational Bézier patches, exactly."""

    @cached_property
    def pieces(self) -> list[Piece]:
        """One for each patch, or with "quads" for each corner."""
        return [Piece(Bezier._of(net), _chart(chart)) for net, _, chart in self._core.pieces()]


class TablePiece(NamedTuple):
    """The new control point [i][j] is Σ_k blends[k][i][j]·P_k / weights[i][j], for points P_k with unit weights."""

    blends: ExactArray
    weights: ExactArray
    chart: Bezier | None


class Table(Labelled):
    """The exact linear map that converts every net of a scheme."""

    @cached_property
    def pieces(self) -> list[TablePiece]:
        """One, or with "quads" one for each corner."""
        return [
            TablePiece(ExactArray([*map(Bezier._of, blends)]), ExactArray(Bezier._of(weights)), _chart(chart))
            for weights, blends, chart in self._core.pieces()
        ]


class Face(NamedTuple):
    """A B-spline face: the knots in each parameter, the homogeneous points [i][j], and the chart to (u, v)."""

    knots: tuple[Doubles, Doubles]
    points: Doubles
    chart: Bezier


class Nurbs(Shape):
    """Untrimmed B-spline faces within a proved distance of a patch or a surface."""

    @property
    def bound(self) -> float:
        """No face is further from the surface under its chart."""
        return self._core.faces()[0]

    @cached_property
    def faces(self) -> list[Face]:
        """One for each corner of each patch, or for a tensor product patch one."""
        found = self._core.faces()[1]
        return [
            Face((np.array(u), np.array(v)), np.array(points), Bezier._of(chart)) for (u, v), points, chart in found
        ]


def stored(native: _native.Document) -> Any:
    """A document as an object of its own class."""
    kinds: dict[str, type[Stored]] = {
        own.__name__.lower(): own for own in (Patch, Surface, Ribbons, Conversion, Table, Nurbs)
    }
    return Bezier._of(native.bezier()) if native.kind() == "bezier" else kinds[native.kind()]._of(native)


def _restored(json: bytes) -> Any:
    return stored(_native.Document.parse(json, "json"))
