"""B-splines, and Bézier maps with parameters."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._algebra import Bezier, reduction
from ._calls import checked, expect
from ._documents import Surface, stored
from ._keywords import keywords
from ._native import Error
from ._numbers import Exact, Number, formula_of, numbers_of, point_of, text_of
from ._proofs import Parameters, declared
from ._symbolic import Symbolic, value_of


def _text(value: Any) -> str:
    return formula_of(value) if hasattr(value, "free_symbols") else text_of(value)


def _point(point: Any) -> str:
    is_list = isinstance(point, Iterable) and not isinstance(point, str)
    return ",".join("" if x is None else _text(x) for x in (point if is_list else [point]))


def _document(net: "Net | Bezier") -> _native.Document:
    expect("a Net or a Bezier", net, Net, Bezier)
    return net._document() if isinstance(net, Bezier) else net._core


def _texts(points: Any, axes: int, weights: Any) -> tuple[tuple[int, ...], list[list[str]]]:
    """The lengths of a net's axes, and its points, which are homogeneous if there are weights."""
    grid = np.array(points, dtype=object)
    if grid.ndim not in (axes, axes + 1) or grid.size == 0:
        raise Error(f"the points need {axes} axes, and one more for their coordinates, but their shape is {grid.shape}")
    lengths = grid.shape[:axes]
    rows = [[*map(_text, point)] for point in grid.reshape(int(np.prod(lengths)), -1)]
    if weights is None:
        return lengths, rows
    factors = np.array(weights, dtype=object)
    if factors.shape != lengths:
        raise Error(f"the weights need the shape {lengths}, not {factors.shape}")
    return lengths, [[*(_times(x, w) for x in row), w] for row, w in zip(rows, map(_text, factors.flat), strict=True)]


def _times(a: str, b: str) -> str:
    try:
        return str(Number(a) * Number(b))
    except Error:
        return f"({a})*({b})"


class Net(Symbolic):
    """A Bézier map with parameters. It is made from a `Bezier`, or from a polynomial as text or in SymPy.

    `variables`, `basis` and `degree` are the flags `--vars`, `--basis` and `--degree`. A method's `parameters`
    are further ones, for its arguments. A result with none is a `Bezier`.

    >>> Net("t^2", parameters="a").subdivide("a")[0].points.tolist()
    [0, 0, 'a^2']
    """

    @checked
    def __init__(
        self,
        source: Any,
        *,
        parameters: Parameters,
        variables: Iterable[str] = (),
        basis: str | None = None,
        degree: int | Sequence[int] = (),
    ) -> None:
        given = keywords(parameters=declared(parameters), basis=basis, degrees=np.atleast_1d(degree).tolist())
        if not given["parameters"]:
            raise Error("a Net needs `parameters`; a map without any is a Bezier")
        if isinstance(source, Bezier):
            points = np.asarray(source.points, dtype=object).reshape(len(source.indices), -1)
            texts = [[*map(_text, point)] for point in points]
            self._core = _native.net(source._core.shape(), [], texts, source.is_rational, given)
        else:
            names = variables.replace(",", " ").split() if isinstance(variables, str) else [*map(str, variables)]
            self._core = _native.typed_net(formula_of(source), given | {"variables": names})

    @staticmethod
    @checked
    def curve(points: Iterable[Any], *, weights: Iterable[Any] | None = None, parameters: Parameters = ()) -> Any:
        """The Bézier curve whose points and weights may be formulas in the parameters."""
        (count,), texts = _texts(list(points), 1, None if weights is None else list(weights))
        given = keywords(parameters=declared(parameters))
        return stored(_native.net([(1, count - 1)], [], texts, weights is not None, given))

    @property
    def degrees(self) -> tuple[int, ...]:
        """The degree on each simplex of the domain."""
        return tuple(degree for _, degree in _native.net_shape(self._core)[0])

    @property
    def is_rational(self) -> bool:
        """Whether the points are homogeneous."""
        return _native.net_shape(self._core)[1]

    @property
    def points(self) -> NDArray[Any]:
        """The control points, with an axis for each direction, and one for the coordinates unless they are scalars."""
        return self._arrays[0]

    def sympy(self) -> NDArray[Any]:
        """`points` as SymPy expressions."""
        return self._sympy_arrays()[0]

    def at(self, /, **values: Exact) -> Any:
        """The map at a value of each parameter for which it holds."""
        return stored(_native.net_at(self._core, self._point(values)))

    @checked
    def blossom(self, *arguments: Any, piece: int | None = None, parameters: Parameters = ()) -> Any:
        """The blossom's value. For a B-spline it is that of a `piece`, by default the one around the arguments' mean."""
        given = keywords(piece=piece, parameters=declared(parameters))
        if not arguments and any(self.degrees):
            raise Error(f"this blossom takes {sum(self.degrees)} arguments")
        point = tuple(map(value_of, _native.blossom(self._core, [*map(_point, arguments)], given)))
        return point[0] if len(point) == 1 else point

    @checked
    def subdivide(self, *point: Any, parameters: Parameters = ()) -> list[Any]:
        """The pieces that meet at a point, by default the middle."""
        found = _native.split(self._core, [_point(point)] if point else [], keywords(parameters=declared(parameters)))
        return [*map(stored, found)]

    def compose(self, inner: "Net | Bezier") -> Any:
        """This map after one whose values are its variables."""
        return stored(_native.compose(self._core, _document(inner), {}))

    def _changed(self, change: str, by: int | Sequence[int], matrix: bool, keep: int | None = None) -> Any:
        return stored(
            self._core.change_degree(change, keywords(by=np.atleast_1d(by).tolist(), matrix=matrix, keep=keep))
        )

    @checked
    def elevate(self, by: int | Sequence[int] = 1, *, matrix: bool = False) -> Any:
        """The same map at a higher degree; see `Bezier.elevate`."""
        return self._changed("elevate", by, matrix)

    @checked
    def reduce(
        self, by: int | Sequence[int] = 1, *, approximate: bool = False, fit: bool = False, keep: int | None = None
    ) -> Any:
        """The same map at a lower degree, or a nearby one; see `Bezier.reduce`."""
        if keep is not None and not fit:
            raise Error("`keep` goes with `fit`")
        return self._changed(reduction(approximate, False, fit), by, False, keep)


class BSpline(Net):
    """A B-spline curve, or with a degree and a list of knots for each direction a tensor product.

    The points are Cartesian, with an axis for each direction. Knots, points and weights may be formulas in
    `parameters`.

    >>> arch = BSpline([0, 0, 0, 1, 2, 2, 2], [(0, 0), (1, 2), (3, 2), (4, 0)], 2)
    >>> arch("1/2"), arch.insert("1/2").knots[0].tolist(), len(arch.pieces)
    ((1, 3/2), [0, 0, 0, 1/2, 1, 2, 2, 2], 2)
    """

    @checked
    def __init__(
        self,
        knots: Iterable[Any],
        points: Any,
        degree: int | Sequence[int],
        *,
        weights: Any = None,
        parameters: Parameters = (),
    ) -> None:
        lists = list(knots)
        is_nested = bool(lists) and all(isinstance(own, Iterable) and not isinstance(own, str) for own in lists)
        texts = [[*map(_text, own)] for own in (lists if is_nested else [lists])]
        degrees = np.atleast_1d(degree).tolist()
        degrees *= len(texts) if len(degrees) == 1 else 1
        lengths, rows = _texts(points, len(texts), weights)
        needed = tuple(len(own) - d - 1 for own, d in zip(texts, degrees, strict=False))
        if len(needed) > 1 and lengths != needed:
            raise Error(f"these knots and degrees need {needed} control points, not {lengths}")
        given = keywords(parameters=declared(parameters))
        self._core = _native.net([(1, d) for d in degrees], texts, rows, weights is not None, given)

    @property
    def knots(self) -> list[NDArray[Any]]:
        """The knots of each direction, with repeats."""
        return self._arrays[1:]

    @property
    def pieces(self) -> list[Any]:
        """The Bézier pieces, each over the unit interval or square. The last direction runs fastest."""
        return super().subdivide()

    @checked
    def insert(self, *knots: Any, parameters: Parameters = ()) -> "BSpline":
        """The same map with more knots. For a tensor product each is a pair, in which `None` adds no knot."""
        given = keywords(parameters=declared(parameters))
        return BSpline._of(_native.split(self._core, [*map(_point, knots)], given)[0]) if knots else self

    @checked
    def subdivide(self, *point: Any, parameters: Parameters = ()) -> list[Any]:
        """The Bézier pieces, with one more break at a point if that is given."""
        return self.insert(*[point] * bool(point), parameters=parameters).pieces

    @checked
    def __call__(self, *point: Exact, outside: bool = False) -> Any:
        """The exact value at a point. `outside` extrapolates past the knots."""
        value = numbers_of(_native.net_jet(self._core, point_of(point), {"outside": outside})[0])
        return value[0] if len(value) == 1 else value

    @checked
    def evaluate(self, points: ArrayLike, *, derivative: int = 0, outside: bool = False) -> NDArray[np.float64]:
        """The nearest doubles to the values, or to a curve's first or second `derivative`.

        The points of a tensor product have a last axis for their coordinates. So has the result, always.
        """
        places, count = np.asarray(points, np.float64), len(self.degrees)
        if count > 1 and places.shape[-1:] != (count,) or derivative not in (0, 1, 2):
            raise Error(f"each point has {count} coordinates, and the derivative is of order 0, 1 or 2")
        given = {"outside": outside, "derivatives": derivative}
        values = _native.net_doubles(self._core, places.reshape(-1, count), given)
        width = self.points.reshape(*self.points.shape[:count], -1).shape[-1] - self.is_rational
        return values.reshape(*places.shape[: places.ndim - (count > 1)], derivative + 1, width)[..., -1, :]

    def surface(self) -> Surface:
        """The patches of a tensor product of two variables, to convert, mesh or draw."""
        return Surface._of(_native.Document.of_patches([self._core]))
