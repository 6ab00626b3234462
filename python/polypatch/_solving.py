"""Equations in unknowns, integrals, and the conditions across a seam."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from . import _native
from ._algebra import Polynomial
from ._bases import BasisLike, basis_of
from ._calls import Path, checked
from ._documents import Ribbons, Shape
from ._keywords import keywords
from ._numbers import Exact, Number, formula_of
from ._proofs import Parameters, _about, _count, _effort, _scope, _sides, declared
from ._schemes import Domain, PolygonLike, SchemeLike
from ._symbolic import Matrix


@dataclass(frozen=True)
class Algebraic:
    """A real number outside the fields of polygons: the one root of its minimal polynomial in an interval."""

    polynomial: Polynomial
    interval: tuple[Number, Number]
    _nearest: float | None = field(repr=False)

    def __float__(self) -> float:
        if self._nearest is None:
            raise OverflowError("this root is too large for a float")
        return self._nearest


@dataclass(frozen=True, eq=False)
class Solution(Mapping[str, Number | Algebraic | str]):
    """Each unknown's value. One that depends on parameters or free unknowns is a text in the language of statements."""

    _values: dict[str, Number | Algebraic | str]
    free: list[str]
    conditions: list[str]

    def __getitem__(self, name: str) -> Number | Algebraic | str:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"Solution({self._values})"


@dataclass(frozen=True)
class Interval:
    """The values from `low` to `high`, which are None where it has no end. `closed` says which ends belong to it."""

    low: Number | Algebraic | None
    high: Number | Algebraic | None
    closed: tuple[bool, bool]


@dataclass(frozen=True)
class Solutions:
    """The answer of `solve`. The outcome is "proved" if there are solutions, and "refuted" if there is none."""

    outcome: Literal["proved", "refuted", "undecided"]
    reason: str | None
    unknowns: list[str]
    equations: list[str]
    _solutions: list[Solution]
    _text: str
    _intervals: list[Interval] | None = None

    @property
    def intervals(self) -> list[Interval]:
        """For one unknown in inequalities, where they hold. Raises `Error` if the answer is not of this kind."""
        if self._intervals is None:
            raise _native.Error(f"the intervals are not known: {self.reason or 'equations have `solutions`'}")
        return self._intervals

    @property
    def solutions(self) -> list[Solution]:
        """All real solutions. Raises `Error` if the outcome is undecided; `equations` then has what is left."""
        if self.outcome == "undecided":
            raise _native.Error(f"the solutions are not known: {self.reason}")
        if self._intervals is not None:
            raise _native.Error("inequalities have `intervals`, not a list of solutions")
        return self._solutions

    @property
    def dimension(self) -> int | None:
        """The most free unknowns of any solution, or None if there is no solution."""
        return max((len(solution.free) for solution in self.solutions), default=None)

    def __repr__(self) -> str:
        return self._text


def _value(own: Any) -> Any:
    if isinstance(own, tuple):
        polynomial, (low, high), nearest = own
        return Algebraic(Polynomial._of(polynomial, ["x"]), (Number._of(low), Number._of(high)), nearest)
    return own if own is None or isinstance(own, str) else Number._of(own)


@checked
def solve(
    equations: object = None,
    *,
    unknowns: Parameters,
    claim: str | None = None,
    sides: int | None = None,
    polygon: "PolygonLike | None" = None,
    scheme: "SchemeLike | None" = None,
    degree: int | None = None,
    parameters: Parameters = (),
    on_side: int | None = None,
    interior: bool = False,
    max_degree: int | None = None,
    max_pieces: int | None = None,
    domain: Domain | None = None,
    rotate: Exact | None = None,
    **options: Any,
) -> Solutions:
    """All real values of the `unknowns` for which equations, or a `claim` about a scheme, hold at every point.

    The equations are a text, a SymPy relation or a list of those. The keywords are those of `prove`.

    >>> solve("a*u + b == 2*u - 1/3", unknowns="a b").solutions
    [Solution({'a': 2, 'b': -1/3})]
    >>> solve("e*B(3, 1, u) <= 1/2", unknowns="e").intervals
    [Interval(low=None, high=9/8, closed=(False, True))]
    """
    given = _scope(_sides(sides), polygon, parameters) | _effort(max_degree, max_pieces)
    given |= keywords(scheme=scheme, degree=_count("degree", degree), domain=domain, rotate=rotate, on_side=on_side)
    given |= keywords(interior=interior, options=options or None)
    parts = equations if isinstance(equations, list | tuple) else [equations]
    text = None if equations is None else " and ".join(map(formula_of, parts))
    answer = _native.solve(text, list(declared(unknowns)), claim, given)
    names = answer["unknowns"]
    found = [Solution(dict(zip(names, map(_value, own), strict=True)), *rest) for own, *rest in answer["solutions"]]
    runs = answer["intervals"]
    intervals = runs and [Interval(_value(low), _value(high), (shut[0], shut[1])) for (low, high), shut in runs]
    return Solutions(answer["outcome"], answer["reason"], names, answer["equations"], found, answer["text"], intervals)


@checked
def enclose(
    formula: str,
    *,
    digits: int | None = None,
    of: Shape | Ribbons | Path | None = None,
    sides: int | None = None,
    polygon: "PolygonLike | None" = None,
    scheme: "SchemeLike | None" = None,
    degree: int | None = None,
    on_side: int | None = None,
    domain: Domain | None = None,
    rotate: Exact | None = None,
    **options: Any,
) -> tuple[Number, Number]:
    """Two numbers that hold a formula with integrals or roots between them, and agree to `digits` (12). They are equal if it is exact.

    >>> round(float(enclose("integral(1/(1 + u*v))")[0]), 10)
    0.8224670334
    """
    given = keywords(scheme=scheme, degree=_count("degree", degree), domain=domain, rotate=rotate, on_side=on_side)
    given |= keywords(digits=_count("digits", digits), options=options or None)
    low, high = _native.enclose(formula, given | _about(of) | _scope(_sides(sides), polygon, ()))
    return Number._of(low), Number._of(high)


@checked
def conditions(
    first: BasisLike,
    second: BasisLike,
    *,
    continuity: str | None = None,
    glue: str | Iterable[Any] | None = None,
    sides: int | None = None,
    other_sides: int | None = None,
    side: int = 0,
    other_side: int = 0,
    parameters: Parameters = (),
) -> Matrix:
    """The matrix whose product with two nets, one below the other, is zero exactly if their patches meet.

    Each scheme is written with its degree. The keywords are the flags of `polypatch join --conditions`.

    >>> len(conditions("triangle(3)", "tensor(3)", continuity="C0").rows)
    4
    """
    neighbours = [(basis_of(first), sides, side), (basis_of(second), other_sides or sides, other_side)]
    text = glue if glue is None or isinstance(glue, str) else ", ".join(map(formula_of, glue))
    given = keywords(continuity=continuity, parameters=declared(parameters))
    return Matrix._of(_native.conditions(neighbours, text, given))
