"""Patches, surfaces, and what they convert to."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._algebra import Bezier, ExactArray, read_only, reduction
from ._calls import Path, Wrapper, checked, expect
from ._keywords import keywords
from ._native import Error
from ._numbers import Exact, Number, numbers_of, point_of
from ._pictures import (
    Pictured,
    View,  # noqa: F401  (stored pickles find it here)
)
from ._sampling import Doubles, Sampled
from ._schemes import Domain, Label, Polygon, PolygonLike, Scheme, SchemeLike, labels_of
from ._verdicts import Verdict, verdict_of

_CLASSES: dict[str, type["Stored"]] = {}


class Stored(Wrapper):
    """Whatever a file can hold."""

    _core: _native.Document

    def __init_subclass__(cls) -> None:
        # A user's own subclass does not take the place of the package's.
        _CLASSES.setdefault(cls.__name__.lower(), cls)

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
        format: str | None = None,
        grids: bool = False,
        one_piece: bool = False,
    ) -> None:
        """Writes a file in a `format` or in that of its suffix, and warns of what is not kept. JSON keeps all.

        In text and LaTeX, `grids` shows a table as one grid for each control point, and `one_piece` leaves out the
        pieces that a symmetry gives.
        """
        given = keywords(digits=digits, title=title, units=units, separate_faces=separate_faces, format=format)
        self._core.write(path, given | keywords(grids=grids, one_piece=one_piece))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stored) and self._core.equals(other._core)

    def __repr__(self) -> str:
        return self._core.summary()[0].rstrip()

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._core.json(),)


class Shape(Stored, Sampled, Pictured):
    """One or more patches. A notebook shows them in the viewer."""

    @cached_property
    def patches(self) -> list["Patch"]:
        """Its patches; for B-splines, their Bézier patches."""
        return [Patch._of(own) for own in self._core.patches()]

    @checked
    def convert(
        self,
        to: str = "tensor",
        *,
        max_megabytes: int | None = None,
        polygon: "PolygonLike | None" = None,
        domain: Domain | None = None,
        rotate: Exact | Literal["best"] | None = None,
        to_polygon: "PolygonLike | None" = None,
        patch: int | None = None,
    ) -> "Conversion":
        """The same surface exactly, as "tensor", "quads", "triangle" or "spatch:N".

        `polygon`, `domain` and `rotate` choose the patch's domain first; for "tensor", a `polygon` is scaled
        into the unit square. `to_polygon` is the domain of a "triangle" or an "spatch:N". `patch` picks one of several.
        """
        if to == "nurbs":
            raise Error("B-splines are not exact; call to_nurbs")
        given = keywords(polygon=polygon, domain=domain, rotate=rotate, to_polygon=to_polygon, patch=patch)
        return Conversion._of(self._core.convert(given | keywords(to=to, max_megabytes=max_megabytes)))

    @checked
    def to_nurbs(self, tolerance: Exact | None = None, *, angle: float = 0.1, degree: int = 5) -> "Nurbs":
        """B-splines within a proved distance, by default 1e-5 of the net's diagonal. `angle` is sampled, in degrees."""
        given = keywords(to="nurbs", tolerance=tolerance, angle=angle, nurbs_degree=degree)
        return Nurbs._of(self._core.convert(given))

    @checked
    def seams(self, continuity: str = "G1") -> list["Seam"]:
        """Each pair of sides that are exactly one curve, with the verdict on "G1", "G2", "C0", "C1", …."""
        found = self._core.seams(continuity)
        return [Seam((a, b), (i, j), verdict_of(verdict, _symbol(continuity))) for (a, b), (i, j), verdict in found]

    def _repr_html_(self) -> str | None:
        # The seams of a conversion can take minutes. What has no picture shows as text.
        try:
            return self.view(check=isinstance(self, Patch | Surface))._repr_html_()
        except Error:
            return None


def _symbol(continuity: str) -> str:
    return f"{continuity.strip()[0].upper()}^{{{int(continuity.strip()[1:])}}}"


class Seam(NamedTuple):
    """The positions of two patches, a side of each, and the verdict on how they meet."""

    patches: tuple[int, int]
    sides: tuple[int, int]
    verdict: Verdict


def _exact_rows(points: list[list[_native.Number]]) -> NDArray[Any]:
    return read_only(np.array([numbers_of(point) for point in points], dtype=object))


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

        A patch does not change, so the array is read-only. Edit a copy, and give it to `patch` as `homogeneous`.
        """
        return _exact_rows(self._core.points())

    @property
    def edges(self) -> NDArray[np.int64]:
        """The pairs of control points that the net connects, as positions in `labels`."""
        return np.array(self._core.edges(), dtype=np.int64).reshape(-1, 2)

    @property
    def boundary(self) -> list[str]:
        """Each side's exact curve, in words."""
        return self._core.boundary()

    @property
    def free(self) -> list[Label]:
        """For a patch from `join`, the control points that can move without harming the join."""
        return labels_of(self._core.free())

    @checked
    def read_as(
        self,
        scheme: "SchemeLike | None" = None,
        *,
        polygon: "PolygonLike | None" = None,
        domain: Domain | None = None,
        rotate: Exact | None = None,
        cuts: Sequence[int] | None = None,
        **options: Any,
    ) -> "Patch":
        """The same net as another scheme's, with other options as for `Scheme`, or over another polygon.

        `cuts` makes so many rows of weights zero at each vertex, which gives a Warren patch.
        """
        given = keywords(scheme=scheme, polygon=polygon, domain=domain, rotate=rotate, cuts=cuts)
        return Patch._of(self._core.read_as(given | keywords(options=options or None)))

    def _changed(self, change: str, by: int | Sequence[int], matrix: bool) -> "Patch":
        given = keywords(by=[*np.atleast_1d(by).tolist()], matrix=matrix)
        return Patch._of(self._core.change_degree(change, given))

    @checked
    def elevate(self, by: int | Sequence[int] = 1, *, keep_middle: bool = False, matrix: bool = False) -> "Patch":
        """The patch at a higher degree. For some schemes that keeps only the ribbons, as their papers have it.

        `keep_middle` moves a `gb` patch's central point so that its middle stays. For `matrix`, see `Bezier.elevate`.
        """
        return self._changed("keep_middle" if keep_middle else "elevate", by, matrix)

    @checked
    def reduce(
        self,
        by: int | Sequence[int] = 1,
        *,
        approximate: bool = False,
        matrix: bool = False,
        base_points: bool = False,
        fit: bool = False,
    ) -> "Patch":
        """The patch that `elevate` takes to this one, if there is one. The keywords are those of `Bezier.reduce`."""
        return self._changed(reduction(approximate, base_points, fit), by, matrix)

    def _derived(self, name: str, *points: Iterable[Exact], vertex: int = 0) -> "Patch":
        return Patch._of(_native.derived(self._core, name, vertex, [*map(point_of, points)]))

    def graph(self) -> "Patch":
        """The graph (u, v, f) of a scalar S-patch f."""
        return self._derived("graph")

    def integral(self) -> "Patch":
        """The polynomial SHK-patch of a three-sided net."""
        return self._derived("integral")

    def part(self, name: str) -> "Patch":
        """One term of a `gb` patch: "base", "interior", or "displacement:2" for side 2."""
        return self._derived(f"part {name}")

    def with_middle(self, point: Iterable[Exact] | None = None) -> "Patch":
        """The patch whose central point takes the polygon's centre to `point`, or else is the default one."""
        return self._derived("middle") if point is None else self._derived("middle", point)

    @checked
    def with_twists(self, vertex: int, before: Iterable[Exact], after: Iterable[Exact]) -> "Patch":
        """A Bézier triangle with a twist point for each of the two sides at a vertex, as a Warren patch."""
        return self._derived("twists", before, after, vertex=vertex)

    @checked
    def join(
        self,
        side: int,
        *,
        sides: int,
        continuity: str = "C1",
        degree: int | None = None,
        stretch: Exact | None = None,
        shear: tuple[Exact, Exact] | None = None,
    ) -> "Patch":
        """The S-patch whose side 0 meets a side of this Bézier triangle. `stretch` and `shear` are for "G1"."""
        given = keywords(sides=sides, continuity=continuity, degree=degree, stretch=stretch, shear=shear)
        return Patch._of(_native.join(self._core, side, given))

    def bezier(self) -> Bezier:
        """An S-patch's Bézier simplex, or a tensor product patch as a Bézier map."""
        return Bezier._of(self._core.bezier())

    @checked
    def meets(self, side: int, other: "Patch", other_side: int, continuity: str = "G1") -> Verdict:
        """The verdict on whether a side meets one of another patch with "G1", "G2", "C0", "C1", …."""
        expect("a patch", other, Stored)
        return verdict_of(self._core.meets(side, other._core, other_side, continuity), _symbol(continuity))

    @checked
    def shares_tangent_planes(self, side: int, other: "Patch", other_side: int) -> Verdict:
        """The verdict of Warren's test on the rows of control points along two sides."""
        expect("a patch", other, Stored)
        return verdict_of(self._core.meets(side, other._core, other_side, None), _symbol("G1"))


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
    """The boundary curves and cross-derivatives around a hole, for `fill`.

    Each side has two rows of points: its curve's, and the next ones inside the hole. Side i runs from corner
    i - 1 to corner i, with the hole on its left. `homogeneous` points are (wx, wy, wz, w). With one row
    on every side they are bare curves, which are filled with C0.
    """

    @checked
    def __init__(self, sides: Iterable[Iterable[Iterable[Any]]], *, homogeneous: bool = False) -> None:
        weight = [] if homogeneous else [Number(1)._core]
        rows = [[[point_of(point) + weight for point in row] for row in side] for side in sides]
        is_bare = all(len(side) == 1 for side in rows)
        if not is_bare and any(len(side) != 2 for side in rows):
            raise Error("each side needs two rows of points, or each just one")
        self._core = _native.ribbons([side * 2 for side in rows] if is_bare else rows, is_bare)

    @property
    def sides(self) -> list[NDArray[Any]]:
        """For each side, its rows of homogeneous points."""
        return [read_only(np.stack([*map(_exact_rows, rows)])) for rows in self._core.rows()]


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
    return Bezier._of(native.bezier()) if native.kind() == "bezier" else _CLASSES[native.kind()]._of(native)


def _restored(json: bytes) -> Any:
    return stored(_native.Document.parse(json, "json"))
