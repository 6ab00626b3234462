"""Results that may have parameters: matrices and tables."""

from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._algebra import Polynomial, read_only
from ._documents import Stored
from ._native import Error
from ._numbers import Exact, Number, point_of
from ._schemes import Label, labels_of

Entry: TypeAlias = "_native.Number | tuple[str, list[_native.Polynomial]]"


def value_of(entry: Entry) -> Number | str:
    return entry[0] if isinstance(entry, tuple) else Number._of(entry)


def _array(lengths: list[int], values: list[Any]) -> NDArray[Any]:
    return read_only(np.fromiter(values, dtype=object).reshape(lengths or -1))


class Symbolic(Stored):
    """What may depend on parameters. A value that does is a text in the language of statements."""

    @cached_property
    def _validity(self) -> tuple[list[str], list[_native.Polynomial], str | None]:
        return _native.validity(self._core)

    @property
    def parameters(self) -> list[str]:
        """The names that the values may depend on."""
        return list(self._validity[0])

    @property
    def conditions(self) -> list[Polynomial]:
        """What must not be zero for it to hold."""
        return [Polynomial._of(own, self.parameters) for own in self._validity[1]]

    @property
    def order(self) -> str | None:
        """The inequalities that the parameters must meet, such as the order of knots."""
        return self._validity[2]

    def _point(self, values: dict[str, Exact]) -> list[_native.Number]:
        if set(values) != set(self.parameters):
            raise Error(f"give a value to each parameter, and to no other name; they are {self.parameters}")
        return point_of([values[name] for name in self.parameters])

    @cached_property
    def _arrays(self) -> list[NDArray[Any]]:
        return [_array(lengths, [*map(value_of, entries)]) for lengths, entries in _native.arrays(self._core)]

    def _arrays_at(self, values: dict[str, Exact]) -> list[NDArray[Any]]:
        found = _native.arrays_at(self._core, self._point(values))
        return [_array(lengths, [*map(Number._of, numbers)]) for lengths, numbers in found]

    def _sympy_arrays(self) -> list[NDArray[Any]]:
        def formula(entry: Entry) -> Any:
            if not isinstance(entry, tuple):
                return Number._of(entry).sympy()
            above, below = (Polynomial._of(part, self.parameters).sympy() for part in entry[1])
            return above / below

        return [_array(lengths, [*map(formula, entries)]) for lengths, entries in _native.arrays(self._core)]


class Matrix(Symbolic):
    """An exact matrix, from `matrix`. `numpy.asarray` gives the nearest doubles, if it has no parameters."""

    @cached_property
    def _frame(self) -> _native.Frame:
        return _native.frame(self._core)

    @property
    def rows(self) -> list[str]:
        """The labels of the rows."""
        return self._frame.rows

    @property
    def columns(self) -> list[str]:
        """The labels of the columns."""
        return self._frame.columns

    @property
    def nullity(self) -> int:
        """The number of relations among the rows' functions. Unless it is 0, the matrix is one of many."""
        return self._frame.nullity

    @property
    def bound(self) -> Number | None:
        """For integrals that are not exact: no entry is further than this from its true value."""
        return None if self._frame.bound is None else Number._of(self._frame.bound)

    def at(self, /, **values: Exact) -> NDArray[Any]:
        """The entries as `Number`s, at a value of each parameter for which the matrix holds."""
        return self._arrays_at(values)[0]

    def sympy(self) -> Any:
        """A SymPy matrix."""
        import sympy

        return sympy.Matrix(self._sympy_arrays()[0].tolist())

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("exact numbers must be put into a new array, so this needs a copy")
        return self.at().astype(np.float64 if dtype is None else dtype)

    def _repr_latex_(self) -> str | None:
        return self._frame.latex and f"$\\displaystyle {self._frame.latex}$"


class SymbolicPiece(NamedTuple):
    """The arrays of a `TablePiece`. The chart is given by its four homogeneous points."""

    blends: NDArray[Any]
    weights: NDArray[Any]
    chart: NDArray[Any] | None


def _pieces(arrays: list[NDArray[Any]]) -> list[SymbolicPiece]:
    triples = zip(arrays[::3], arrays[1::3], arrays[2::3], strict=True)
    return [SymbolicPiece(blends, weights, chart if chart.size else None) for blends, weights, chart in triples]


class SymbolicTable(Symbolic):
    """A `Table` with parameters, from `coefficients`."""

    @cached_property
    def labels(self) -> list[Label]:
        """The labels of the scheme's control points, in order."""
        return labels_of(self._core.table_labels())

    @property
    def pieces(self) -> list[SymbolicPiece]:
        """One, or with "quads" one for each corner."""
        return _pieces(self._arrays)

    def at(self, /, **values: Exact) -> list[SymbolicPiece]:
        """The pieces as `Number`s, at a value of each parameter for which the table holds."""
        return _pieces(self._arrays_at(values))

    def sympy(self) -> list[SymbolicPiece]:
        """The pieces as SymPy expressions."""
        return _pieces(self._sympy_arrays())
