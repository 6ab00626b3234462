"""Exact real numbers."""

import math
import numbers
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias, Union

from . import _native
from ._calls import Wrapper, checked
from ._native import Error

Exact: TypeAlias = Union["Number", int, Fraction, Decimal, float, str]


def text_of(value: Exact) -> str:
    """An exact value as polypatch reads it."""
    if isinstance(value, numbers.Rational):
        # `str` refuses integers of more than a few thousand digits.
        return "/".join(str(Decimal(int(part))) for part in (value.numerator, value.denominator))
    if isinstance(value, Number | Decimal | numbers.Real | str) or hasattr(value, "free_symbols"):
        return str(value)
    raise Error(f"expected an exact number, not a {type(value).__name__}")


def _is_finite(value: numbers.Real | Decimal) -> bool:
    if isinstance(value, Decimal):
        return value.is_finite()
    # A long double may be too large for `math.isfinite`.
    return isinstance(value, numbers.Rational) or bool(-math.inf < value < math.inf)  # type: ignore[operator]


def _is_name(text: str) -> bool:
    stem = re.sub(r"\[.*\]$", "", text)
    return stem[:1].isalpha() and all(c.isalpha() or c in "0123456789_" for c in stem)


def _check_atoms(source: Any) -> None:
    """Refuses whatever would be printed as a word, and so be read as a variable or as several."""
    if isinstance(source, tuple):
        for part in source:
            _check_atoms(part)
    elif hasattr(source, "free_symbols") and hasattr(source, "atoms"):
        atoms = (source.as_expr() if getattr(source, "is_Poly", False) else source).atoms()
        names = [str(atom) for atom in atoms if atom.is_symbol]
        for name in names:
            if not _is_name(name):
                raise Error(f"the symbol `{name}` needs a name of letters, digits and _ that starts with a letter")
            if name in ("pi", "π"):
                raise Error(f"`{name}` is the constant, so a symbol needs another name")
            if names.count(name) > 1:
                raise Error(f"two different symbols have the name `{name}`")
        for atom in atoms:
            if not (atom.is_symbol or atom.is_Rational or atom.is_Float or str(atom) == "pi"):
                raise Error(f"{atom} is not a rational number, nor a root or a cosine that polypatch has")
    elif getattr(source, "shape", None) == () and not isinstance(source, numbers.Real):
        _check_atoms(source.item())
    elif source is None or source is ... or isinstance(source, bool):
        raise Error(f"expected a formula, not {source}")
    elif isinstance(source, numbers.Real | Decimal) and not _is_finite(source):
        raise Error(f"{source} is not a finite number")


def formula_of(source: Any) -> str:
    """Text as it is, and a SymPy expression, polynomial, vector or relation as polypatch reads it."""
    _check_atoms(source)
    if isinstance(source, numbers.Rational):
        return text_of(source)  # type: ignore[arg-type]
    if hasattr(source, "rel_op"):
        return f"{source.lhs} {source.rel_op} {source.rhs}"
    if getattr(source, "is_Matrix", False):
        return f"({', '.join(map(str, source))})"
    return str(source.as_expr() if getattr(source, "is_Poly", False) else source)


def native_of(value: Exact) -> _native.Number:
    if isinstance(value, Number):
        return value._core
    if not isinstance(value, str | int | Fraction) and value is not None:
        _check_atoms(value)
    return _native.Number.parse(text_of(value))


def point_of(value: Exact | Iterable[Exact]) -> list[_native.Number]:
    """The coordinates of a point; a scalar has one."""
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [native_of(x) for x in value]
    return [native_of(value)]


def numbers_of(point: Iterable[_native.Number]) -> tuple["Number", ...]:
    return tuple(map(Number._of, point))


def _restored(conductor: int, coefficients: list[str]) -> "Number":
    return Number._of(_native.Number.new(conductor, coefficients))


class Number(Wrapper):
    """An exact real number: a rational, or a member of the field of θ = 2cos(2π/N).

    >>> x = Number("cos(pi/5)")
    >>> x, 4*x**2 - 2*x == 1, x > 0.8
    ((1 + √5)/4, True, True)
    >>> Number(0.1).as_fraction()
    Fraction(1, 10)

    As with `Decimal`, a comparison takes a `float` at its binary value, so `Number(0.1) != 0.1`.
    """

    __slots__ = ()
    _core: _native.Number

    @checked
    def __init__(self, value: Exact = 0) -> None:
        self._core = native_of(value)

    @property
    def conductor(self) -> int:
        """N, which is 1 for a rational."""
        return self._core.conductor()

    @property
    def coefficients(self) -> tuple[Fraction, ...]:
        """Those of 1, θ, θ², …."""
        pairs = (text.partition("/") for text in self._core.coefficients())
        return tuple(Fraction(int(Decimal(above)), int(Decimal(below or 1))) for above, _, below in pairs)

    def as_fraction(self) -> Fraction:
        """The value, which must be rational."""
        if self.conductor > 1:
            raise Error(f"{self} is not rational")
        return self.coefficients[0]

    def as_integer_ratio(self) -> tuple[int, int]:
        """The numerator and the denominator of a rational value."""
        return self.as_fraction().as_integer_ratio()

    @checked
    def decimal(self, digits: int = 30) -> Decimal:
        """The nearest decimal with so many significant digits."""
        return Decimal(self._core.decimal(digits))

    def sympy(self) -> Any:
        """The same number in SymPy, with square roots or with powers of a cosine."""
        import sympy

        if "√" in (text := str(self)) and len(text) < 4000:
            whole, _, rest = text.partition("√")
            radicand = rest.partition(")")[0].partition("/")[0]
            times = "*" if whole[-1:].isdigit() else ""
            return sympy.sympify(f"{whole}{times}sqrt({radicand}){rest[len(radicand) :]}")
        theta = 2 * sympy.cos(2 * sympy.pi / self.conductor)
        return sympy.Add(
            *(sympy.Rational(c.numerator, c.denominator) * theta**k for k, c in enumerate(self.coefficients))
        )

    def _sympy_(self) -> Any:
        return self.sympy()

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {_native.typeset(str(self))}$"

    def __repr__(self) -> str:
        return self._core.text()

    def __format__(self, spec: str) -> str:
        return format(self.decimal(100), spec) if spec[-1:] in tuple("eEfFgG%") else format(str(self), spec)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self.conductor, self._core.coefficients())

    def __float__(self) -> float:
        return self._core.nearest()

    def __floor__(self) -> int:
        whole_digits = max(self.decimal(1).adjusted(), 0) + 1
        near = math.floor(self.decimal(whole_digits + 2))
        return near - (self < near)

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __int__(self) -> int:
        return math.ceil(self) if self < 0 else math.floor(self)

    def __round__(self, digits: int | None = None) -> "int | Number":
        if digits is not None:
            return Number(round(self * Number(10) ** digits)) / Number(10) ** digits
        # Only a rational can be a tie.
        return round(self.as_fraction()) if self.conductor == 1 else math.floor(self + Fraction(1, 2))

    def __bool__(self) -> bool:
        return self._core.sign() != 0

    def __hash__(self) -> int:
        # One number has the same decimals in every field.
        return hash(self.as_fraction() if self.conductor == 1 else self.decimal(20))

    def _combine(self, sign: str, other: object, is_reflected: bool = False) -> "Number":
        if not isinstance(other, Number | Decimal | numbers.Real):
            return NotImplemented  # type: ignore[no-any-return]
        own, theirs = self._core, native_of(other)  # type: ignore[arg-type]
        return Number._of(theirs.combine(sign, own) if is_reflected else own.combine(sign, theirs))

    def __add__(self, other: Exact) -> "Number":
        return self._combine("+", other)

    def __sub__(self, other: Exact) -> "Number":
        return self._combine("-", other)

    def __mul__(self, other: Exact) -> "Number":
        return self._combine("*", other)

    def __truediv__(self, other: Exact) -> "Number":
        return self._combine("/", other)

    def __radd__(self, other: Exact) -> "Number":
        return self._combine("+", other)

    def __rsub__(self, other: Exact) -> "Number":
        return self._combine("-", other, True)

    def __rmul__(self, other: Exact) -> "Number":
        return self._combine("*", other)

    def __rtruediv__(self, other: Exact) -> "Number":
        return self._combine("/", other, True)

    @checked
    def __pow__(self, exponent: int) -> "Number":
        return Number._of(self._core.power(exponent))

    def __neg__(self) -> "Number":
        return 0 - self

    def __abs__(self) -> "Number":
        return -self if self < 0 else self

    def _order(self, other: object, signs: tuple[int, ...]) -> bool:
        if isinstance(other, numbers.Real | Decimal) and not _is_finite(other):
            return not math.isnan(other) and (-1 if other > 0 else 1) in signs  # type: ignore[operator]
        if isinstance(other, numbers.Real) and hasattr(other, "as_integer_ratio"):
            other = Fraction(*other.as_integer_ratio())
        difference = self._combine("-", other)
        return NotImplemented if difference is NotImplemented else difference._core.sign() in signs

    def __eq__(self, other: object) -> bool:
        return self._core.equals(other._core) if isinstance(other, Number) else self._order(other, (0,))

    def __lt__(self, other: Exact) -> bool:
        return self._order(other, (-1,))

    def __le__(self, other: Exact) -> bool:
        return self._order(other, (-1, 0))

    def __gt__(self, other: Exact) -> bool:
        return self._order(other, (1,))

    def __ge__(self, other: Exact) -> bool:
        return self._order(other, (0, 1))
