"""Polygons and schemes."""

import json
import os
import textwrap
from collections.abc import Iterable
from typing import Any, Literal, TypeAlias

from . import _native
from ._calls import Path, Wrapper, checked, warn
from ._native import Error
from ._numbers import Exact, Number, native_of, numbers_of, point_of, text_of

Label: TypeAlias = tuple[int, ...] | Literal["centre"]
PolygonLike: TypeAlias = "Polygon | str | Iterable[Iterable[Exact]]"
Domain: TypeAlias = Literal["inscribed", "affine", "enlarged"]
SchemeLike: TypeAlias = "Scheme | Path"


def labels_of(indices: list[list[int] | None]) -> list[Label]:
    return ["centre" if index is None else tuple(index) for index in indices]


def json_of(options: dict[str, Any]) -> str:
    """A scheme's options as JSON. A float is its decimal, which JSON would not keep as a number."""
    return json.dumps(json.loads(json.dumps(options, default=text_of), parse_float=str))


class Polygon(Wrapper):
    """A strictly convex polygon. Its vertices run counter-clockwise, and side i ends at vertex i.

    >>> Polygon([(0, 0), (4, 0), (0, "1/2")]) == Polygon("0,0 4,0 0,0.5")
    True
    >>> Polygon.regular(5, "affine").vertices[1][0]
    (3 + √5)/8
    """

    _core: _native.Polygon

    @checked
    def __init__(self, vertices: PolygonLike) -> None:
        if isinstance(vertices, Polygon):
            self._core = vertices._core
        elif isinstance(vertices, str):
            self._core = _native.Polygon.parse(vertices)
        else:
            self._core = _native.Polygon.new([point_of(vertex) for vertex in vertices])

    @staticmethod
    @checked
    def regular(sides: int, domain: Domain = "inscribed") -> "Polygon":
        """One of the standard domains."""
        return Polygon._of(_native.Polygon.regular(sides, domain))

    @property
    def vertices(self) -> list[tuple[Number, ...]]:
        """Each as (u, v)."""
        return [numbers_of(vertex) for vertex in self._core.vertices()]

    def rotated(self, degrees: Exact) -> "Polygon":
        """This polygon turned about its centre by a rational number of degrees."""
        return Polygon._of(self._core.rotated(text_of(degrees)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polygon) and self.vertices == other.vertices

    def __hash__(self) -> int:
        return hash(tuple(self.vertices))

    def __repr__(self) -> str:
        return f"Polygon({self.vertices})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Polygon, (self.vertices,)


def native_polygon(polygon: "PolygonLike | None") -> _native.Polygon | None:
    return None if polygon is None else Polygon(polygon)._core


class Scheme(Wrapper):
    """A kind of patch, before its sides and degree are chosen: a built-in name, or a `.scheme` file.

    The keywords are a built-in scheme's options, as JSON names them, such as `rings` and `shape`.
    Wherever a scheme is asked for, a name or a path will do.

    >>> Scheme("gb").labels(sides=3, degree=1)
    [(0, 0, 0), (1, 0, 0), (2, 0, 0), 'centre']
    """

    _core: _native.Kind

    @checked
    def __init__(self, name: SchemeLike, **options: Any) -> None:
        if not isinstance(name, Scheme) and "\n" in os.fspath(name):
            raise Error("this is no name or path; Scheme.parse reads a scheme's text")
        self._core = name._core if isinstance(name, Scheme) else _native.Kind.named(name)
        if not isinstance(name, Scheme):
            warn(self._core.warnings())
        if options:
            self._core = _native.Kind.from_json(json_of(json.loads(self._core.json()) | options))

    @staticmethod
    @checked
    def parse(text: str) -> "Scheme":
        """The scheme of the text of a scheme file, which may be indented as a whole."""
        native = _native.Kind.parse(textwrap.dedent(text))
        warn(native.warnings())
        return Scheme._of(native)

    def set(self, /, **values: Exact) -> "Scheme":
        """This scheme with other values for its `param` lines."""
        native = self._core
        for name, value in values.items():
            native = native.set(name, native_of(value))
        return Scheme._of(native)

    @checked
    def labels(self, *, degree: int, sides: int | None = None, polygon: "PolygonLike | None" = None) -> list[Label]:
        """The control points' labels, in the order of every net and table."""
        given = {"scheme": self._core, "sides": sides, "degree": degree, "polygon": native_polygon(polygon)}
        return labels_of(_native.labels(given))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scheme) and self._core.json() == other._core.json()

    def __hash__(self) -> int:
        return hash(self._core.json())

    def __repr__(self) -> str:
        return f"Scheme({self._core.title()!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._core.json(),)


def _restored(text: str) -> Scheme:
    return Scheme._of(_native.Kind.from_json(text))


def native_scheme(scheme: "SchemeLike | None") -> _native.Kind | None:
    return None if scheme is None else Scheme(scheme)._core
