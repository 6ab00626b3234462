"""Polynomials in the power and the Bernstein basis."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._calls import Path, Wrapper, checked, expect, warn
from ._native import Error
from ._numbers import Exact, Number, formula_of, numbers_of, point_of

Value = Number | tuple[Number, ...]


def _value(point: list[_native.Number]) -> Value:
    numbers = numbers_of(point)
    return numbers[0] if len(numbers) == 1 else numbers


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """The array, locked, since a change would not reach the object that it comes from."""
    array.flags.writeable = False
    return array


def reduction(approximate: bool, base_points: bool, fit: bool) -> str:
    if approximate and base_points:
        raise Error("give `approximate` or `base_points`, not both")
    if fit and (approximate or base_points):
        raise Error("`fit` goes with neither `approximate` nor `base_points`")
    return "fit" if fit else "approximate" if approximate else "base_points" if base_points else "reduce"


class Polynomial:
    """A polynomial with exact coefficients, which may be points.

    It is read from text, from a SymPy expression, or from a mapping of exponents to coefficients. The
    variables are those that are named, or else those that it uses, in alphabetical order.

    >>> p = Polynomial("u^2*v - 1/3")
    >>> p(2, 3), p.diff("u"), (p + 1)**2 == p*p + 2*p + 1
    (35/3, 2*u*v, True)
    >>> Polynomial("t^3").bezier().blossom(1, 2, "1/3")
    2/3
    """

    _core: _native.Polynomial
    variables: tuple[str, ...]

    @checked
    def __init__(self, source: Any, variables: Iterable[str] | None = None) -> None:
        if isinstance(variables, str):
            variables = variables.replace(",", " ").split()
        names = None if variables is None else [*map(str, variables)]
        if isinstance(source, Mapping):
            if names is None:
                raise Error("name the variables of these exponents")
            terms = [(list(exponents), point_of(value)) for exponents, value in source.items()]
            self._core = _native.Polynomial.new(len(names), len(terms[0][1]) if terms else 1, terms)
        else:
            text, declared = formula_of(source), names or []
            names = _native.Polynomial.variables_in(text) if names is None else names
            self._core = _native.Polynomial.parse(text, names)
            if isinstance(source, str):
                warn(_native.Polynomial.warnings(text, declared))
        self.variables = tuple(names)

    @classmethod
    def _of(cls, native: _native.Polynomial, variables: Iterable[str]) -> Self:
        polynomial = cls.__new__(cls)
        polynomial._core, polynomial.variables = native, tuple(variables)
        return polynomial

    @property
    def degree(self) -> int:
        """The total degree."""
        return self._core.degree()

    @property
    def terms(self) -> dict[tuple[int, ...], Value]:
        """The coefficient of each tuple of exponents that has one."""
        count = len(self.variables)
        return {(*exponents, *[0] * (count - len(exponents))): _value(x) for exponents, x in self._core.terms()}

    def __call__(self, *point: Exact) -> Value:
        """The value, given one for each variable."""
        return _value(self._in(self.variables).at(point_of(point)))

    @checked
    def diff(self, variable: str) -> "Polynomial":
        """The partial derivative."""
        names = self._names_with([str(variable)])
        return Polynomial._of(self._in(names).derivative(names.index(str(variable))), names)

    @checked
    def bezier(self, degree: int | Sequence[int] | None = None, *, tensor: bool = False) -> "Bezier":
        """The Bernstein form on a simplex, or on a product of intervals; by default of the least degree."""
        native = self._in(self.variables)
        if isinstance(degree, Sequence):
            return Bezier._of(native.bezier([[1, own] for own in degree]))
        if tensor:
            return self.bezier([own if degree is None else degree for own in native.degrees()])
        return Bezier._of(native.bezier([[len(self.variables), self.degree if degree is None else degree]]))

    def sympy(self) -> Any:
        """The same polynomial as a SymPy expression, or a matrix of them if it is point valued."""
        import sympy

        symbols, rows = [sympy.Symbol(name) for name in self.variables], [[] for _ in range(self._core.dimension())]  # type: ignore[var-annotated]
        for exponents, point in self._core.terms():
            monomial = sympy.Mul(*(x**e for x, e in zip(symbols, exponents, strict=False)))
            for row, coefficient in zip(rows, numbers_of(point), strict=True):
                row.append(coefficient.sympy() * monomial)
        return sympy.Add(*rows[0]) if len(rows) == 1 else sympy.Matrix([sympy.Add(*row) for row in rows])

    def _sympy_(self) -> Any:
        return self.sympy()

    def _names_with(self, others: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.variables, *others]))

    def _in(self, names: tuple[str, ...]) -> _native.Polynomial:
        """This polynomial in these variables, which include its own."""
        if names == self.variables and len(self._core.degrees()) == len(names):
            return self._core
        named = ((dict(zip(self.variables, exponents, strict=False)), x) for exponents, x in self._core.terms())
        terms = [([exponents.get(name, 0) for name in names], x) for exponents, x in named]
        return _native.Polynomial.new(len(names), self._core.dimension(), terms)

    def _combine(self, sign: str, other: "Polynomial | Exact") -> "Polynomial":
        theirs = other if isinstance(other, Polynomial) else Polynomial({(): other}, ())
        names = self._names_with(theirs.variables)
        return Polynomial._of(self._in(names).combine(sign, theirs._in(names)), names)

    def __add__(self, other: "Polynomial | Exact") -> "Polynomial":
        return self._combine("+", other)

    def __sub__(self, other: "Polynomial | Exact") -> "Polynomial":
        return self._combine("-", other)

    def __mul__(self, other: "Polynomial | Exact") -> "Polynomial":
        return self._combine("*", other)

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: Exact) -> "Polynomial":
        return -self + other

    def __truediv__(self, other: Exact) -> "Polynomial":
        return self * (1 / Number(other))

    def __neg__(self) -> "Polynomial":
        return self * -1

    @checked
    def __pow__(self, exponent: int) -> "Polynomial":
        return Polynomial._of(self._core.power(exponent), self.variables)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polynomial):
            return self.degree == 0 and self(*[0] * len(self.variables)) == other
        names = self._names_with(other.variables)
        return self._in(names).equals(other._in(names))

    def __repr__(self) -> str:
        return self._core.text(list(self.variables))

    def _repr_latex_(self) -> str | None:
        return f"$\\displaystyle {_native.typeset(text)}$" if len(text := repr(self)) < 5000 else None

    def __reduce__(self) -> tuple[Any, ...]:
        zero = {(0,) * len(self.variables): (0,) * self._core.dimension()}
        return Polynomial, (self.terms or zero, self.variables)


class Bezier(Wrapper):
    """A polynomial or rational map in the Bernstein basis: a curve, a simplex or a tensor product.

    A k-simplex has vertex 0 at the origin and vertex i at the i-th unit vector. The points of a rational
    map are homogeneous, with the weight last.

    >>> arc = Bezier.curve([(1, 0, 1), (1, 1, 1), (0, 2, 2)], rational=True)
    >>> arc("1/2")
    (3/5, 4/5)
    >>> Polynomial("t^2").bezier().compose(Bezier.curve([1, 3])).points.tolist()
    [1, 3, 9]
    """

    _core: _native.Bezier

    def __init__(self) -> None:
        raise Error("make a Bezier with Bezier.curve, Bezier.simplex, Bezier.tensor or Polynomial.bezier")

    @staticmethod
    @checked
    def curve(points: Iterable[Any], *, rational: bool = False) -> "Bezier":
        """The curve with these control points or values."""
        rows = [point_of(point) for point in points]
        return Bezier._of(_native.Bezier.new([[1, max(len(rows) - 1, 0)]], rows, rational))

    @staticmethod
    @checked
    def simplex(dimension: int, degree: int, points: Iterable[Any], *, rational: bool = False) -> "Bezier":
        """The Bézier simplex whose points come in descending lexicographic order of their multi-indices."""
        return Bezier._of(_native.Bezier.new([[dimension, degree]], [point_of(point) for point in points], rational))

    @staticmethod
    @checked
    def tensor(rows: Iterable[Iterable[Any]], *, rational: bool = False) -> "Bezier":
        """The tensor product patch with the control point `rows[i][j]`, where i runs along the first parameter."""
        grid = [[point_of(point) for point in row] for row in rows]
        if len({len(row) for row in grid}) != 1 or not grid[0]:
            raise Error("the rows must all have one length, which is not 0")
        points = [point for row in grid for point in row]
        return Bezier._of(_native.Bezier.new([[1, len(grid) - 1], [1, len(grid[0]) - 1]], points, rational))

    @property
    def degrees(self) -> tuple[int, ...]:
        """The degree on each simplex of the domain."""
        return tuple(degree for _, degree in self._core.shape())

    @property
    def is_rational(self) -> bool:
        """Whether the points are homogeneous."""
        return self._core.is_rational()

    @property
    def points(self) -> "ExactArray":
        """The control points, with an axis for each simplex, and one for the coordinates unless they are scalars."""
        return ExactArray(self)

    @property
    def indices(self) -> list[tuple[int, ...]]:
        """The control points' multi-indices, in order."""
        return [tuple(index) for index in self._core.indices()]

    def __call__(self, *parameters: Exact) -> Value:
        """The value at a point."""
        return _value(self._core.at(point_of(parameters)))

    def blossom(self, *arguments: Exact | Iterable[Exact]) -> Value:
        """The blossom's value. Each simplex in turn takes as many of its points as its degree."""
        return _value(self._core.blossom([point_of(argument) for argument in arguments]))

    def blossom_form(self, variables: Iterable[str] = ()) -> Polynomial:
        """The blossom as a polynomial. Each variable is a parameter's name, followed by the number of an argument."""
        return Polynomial._of(*self._core.blossom_form(list(variables)))

    def compose(self, inner: "Bezier") -> "Bezier":
        """This map after one whose values are its parameters."""
        return Bezier._of(self._core.compose(expect("a Bezier", inner, Bezier)._core))

    def _changed(self, change: str, by: int | Sequence[int], matrix: bool, keep: int | None = None) -> "Bezier":
        given = {"by": [*np.atleast_1d(by).tolist()], "matrix": matrix, "keep": keep}
        return Bezier._of(self._document().change_degree(change, given).bezier())

    @checked
    def elevate(self, by: int | Sequence[int] = 1, *, matrix: bool = False) -> "Bezier":
        """The same map at a higher degree. With `matrix`, each new point holds its shares of the old points."""
        return self._changed("elevate", by, matrix)

    @checked
    def reduce(
        self,
        by: int | Sequence[int] = 1,
        *,
        approximate: bool = False,
        matrix: bool = False,
        base_points: bool = False,
        fit: bool = False,
        keep: int | None = None,
    ) -> "Bezier":
        """The same map at a lower degree, if it has such a form; with `approximate`, else a nearby one.

        `fit` gives the least-squares fit, in which a curve keeps its derivatives below order `keep` at its ends.
        A warning gives a proved bound on the error of a nearby map.
        `base_points` drops the zero points at a rational curve's ends instead. For `matrix`, see `elevate`.
        """
        if keep is not None and not fit:
            raise Error("`keep` goes with `fit`")
        return self._changed(reduction(approximate, base_points, fit), by, matrix, keep)

    @checked
    def diff(self, parameter: int = 0) -> "Bezier":
        """The derivative by a parameter."""
        return Bezier._of(self._core.derivative(parameter))

    def subdivide(self, *point: Exact) -> list["Bezier"]:
        """The pieces that meet at a point."""
        return [Bezier._of(piece) for piece in self._core.subdivide(point_of(point))]

    def polynomial(self, variables: Iterable[str] | None = None) -> Polynomial:
        """The power form, homogeneous if the map is rational. The variables are t, or u, v and w, or x0, x1, …."""
        count = sum(dimension for dimension, _ in self._core.shape())
        usual = "t" if count == 1 else "uvw"[:count] if count <= 3 else [f"x{k}" for k in range(count)]
        names = tuple(usual if variables is None else variables)
        if len(names) != count:
            raise Error(f"this map has {count} parameters, not {len(names)}")
        return Polynomial._of(self._core.polynomial(), names)

    @checked
    def write(
        self, path: Path, *, digits: int | None = None, title: str | None = None, format: str | None = None
    ) -> None:
        """Writes a file in a `format`, or in that of its suffix."""
        self._document().write(path, {"digits": digits, "title": title, "format": format})

    def _document(self) -> _native.Document:
        return _native.Document.of_bezier(self._core)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Bezier) and self._document().equals(other._document())

    def __repr__(self) -> str:
        return self._document().summary()[0].rstrip()

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._document().json(),)


def _restored(json: bytes) -> Bezier:
    return Bezier._of(_native.Document.parse(json, "json").bezier())


class ExactArray:
    """Exact numbers on a grid, which is indexed as a NumPy array is.

    `numpy.asarray` gives the nearest doubles, or with `dtype=object` the `Number`s.

    >>> values = Polynomial("t^2").bezier(3).points
    >>> values[2], np.asarray(values).round(3)
    (1/3, array([0.   , 0.   , 0.333, 1.   ]))
    """

    def __init__(self, nets: Bezier | Sequence[Bezier]) -> None:
        self._nets = nets

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The length of each axis."""
        if not isinstance(self._nets, Bezier):
            return (len(self._nets), *ExactArray(self._nets[0]).shape)
        native = self._nets._core
        coordinates = native.dimension() + native.is_rational()
        counts = (math.comb(dimension + degree, degree) for dimension, degree in native.shape())
        return (*counts, *[coordinates] * (coordinates > 1))

    @cached_property
    def _parts(self) -> list["ExactArray"]:
        return [] if isinstance(self._nets, Bezier) else [ExactArray(net) for net in self._nets]

    @cached_property
    def _objects(self) -> NDArray[Any]:
        if not isinstance(self._nets, Bezier):
            return read_only(np.stack([part._objects for part in self._parts]))
        return read_only(np.fromiter(numbers_of(self._nets._core.values()), dtype=object).reshape(self.shape))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if dtype is not None and np.dtype(dtype) == object:
            return self._objects if copy is False else self._objects.copy()
        if copy is False:
            raise ValueError("exact numbers must be rounded into a new array, so this needs a copy")
        nets = [self._nets] if isinstance(self._nets, Bezier) else self._nets
        return np.concatenate([net._core.doubles() for net in nets], dtype=dtype).reshape(self.shape)

    def __getitem__(self, index: Any) -> Any:
        first, *rest = index if isinstance(index, tuple) and index else (index,)
        # One blend needs none of the others' numbers.
        if self._parts and isinstance(first, int | np.integer):
            return self._parts[first][tuple(rest)] if rest else self._parts[first]
        return self._objects[index]

    def __len__(self) -> int:
        return self.shape[0]

    def __iter__(self) -> Iterator[Any]:
        return (self[k] for k in range(len(self)))

    def tolist(self) -> list[Any]:
        """Nested lists of `Number`s."""
        return list(self._objects.tolist())

    def sympy(self) -> Any:
        """A SymPy matrix, or an array if there are not two axes."""
        import sympy

        entries = np.vectorize(Number.sympy, otypes=[object])(self._objects).tolist()
        return sympy.Matrix(entries) if len(self.shape) == 2 else sympy.Array(entries)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ExactArray) and self.tolist() == other.tolist()

    def __repr__(self) -> str:
        return str(self._objects) if math.prod(self.shape) <= 100 else f"exact array of shape {self.shape}"

    def _repr_latex_(self) -> str | None:
        if len(self.shape) > 2 or math.prod(self.shape) > 100:
            return None
        rows = (" & ".join(_native.typeset(str(x)) for x in row) for row in np.atleast_2d(self._objects))
        return r"$\begin{pmatrix}" + r" \\ ".join(rows) + r"\end{pmatrix}$"

    def __reduce__(self) -> tuple[Any, ...]:
        return ExactArray, (self._nets,)
