"""Statements of your own, and the papers' claims."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from . import _native
from ._algebra import Polynomial
from ._calls import checked, warn
from ._native import Error
from ._numbers import Exact, formula_of, text_of
from ._schemes import PolygonLike, SchemeLike, native_polygon, native_scheme
from ._verdicts import Verdict, Verdicts, verdict_of

Parameters: TypeAlias = "str | Iterable[str] | Mapping[str, tuple[Exact | None, Exact | None] | None]"


@dataclass
class _Scope:
    """The attributes that `Scope` in Rust reads."""

    sides: int | None = None
    any_sides: bool = False
    polygon: _native.Polygon | None = None
    any_polygon: bool = False
    scheme: _native.Kind | None = None
    degree: int | None = None
    parameters: tuple[str, ...] = ()
    side: int | None = None
    interior: bool = False
    everywhere: bool = False
    max_degree: int | None = None
    max_pieces: int | None = None
    certify: bool = False


def _declared(parameters: Parameters) -> tuple[str, ...]:
    if not isinstance(parameters, Mapping):
        return tuple(parameters.split() if isinstance(parameters, str) else parameters)
    return tuple(
        name if ends is None else f"{name}=" + "..".join("" if end is None else text_of(end) for end in ends)
        for name, ends in parameters.items()
    )


def _scope(sides: object, polygon: "PolygonLike | None", scheme: "SchemeLike | None", parameters: Parameters) -> _Scope:
    any_polygon = isinstance(polygon, str) and polygon == "any"
    if sides is not None and polygon is not None and not any_polygon:
        raise Error('give `sides` or `polygon`, not both, unless the polygon is "any"')
    own = None if any_polygon else native_polygon(polygon)
    return _Scope(None, sides == "any", own, any_polygon, native_scheme(scheme), None, _declared(parameters))


def _count(name: str, value: object) -> int | None:
    if value is not None and not 0 <= (value.__index__() if hasattr(value, "__index__") else -1) < 2**32:
        raise Error(f"`{name}` must be a count, not {value!r}")
    return value  # type: ignore[return-value]


@checked
def prove(
    statement: object,
    *,
    sides: int | Literal["any"] | None = None,
    polygon: "PolygonLike | None" = None,
    scheme: "SchemeLike | None" = None,
    degree: int | None = None,
    parameters: Parameters = (),
    on_side: int | None = None,
    interior: bool = False,
    everywhere: bool = False,
    certificate: bool = False,
    max_degree: int | None = None,
    max_pieces: int | None = None,
) -> Verdict:
    """Proves or refutes a statement, as text or as a SymPy relation, on a polygon or else on the unit square.

    `sides` and `polygon` may each be "any". With a `scheme` and a `degree`, the statement may name `blend[LABEL]`.
    `parameters` are written as "a e=0..1 r[]", or as a mapping of names to intervals. The other keywords are
    the flags of `polypatch prove`.

    >>> prove("e*B(3, 1, u) < 1/2", parameters={"e": (0, 1)}).outcome
    'proved'
    >>> prove("s[0] + h[0] <= 1", sides=5).witness.left
    11/10
    """
    scope = _scope(sides, polygon, scheme, parameters)
    scope.sides, scope.degree = None if scope.any_sides else _count("sides", sides), _count("degree", degree)
    scope.side, scope.interior, scope.everywhere, scope.certify = on_side, interior, everywhere, certificate
    scope.max_degree, scope.max_pieces = _count("max_degree", max_degree), _count("max_pieces", max_pieces)
    text = formula_of(statement)
    verdict, notes = _native.prove(text, scope)
    warn(notes)
    return verdict_of(verdict, _native.typeset(text))


@checked
def simplify(
    formula: str,
    *,
    sides: int | None = None,
    polygon: "PolygonLike | None" = None,
    scheme: "SchemeLike | None" = None,
    degree: int | None = None,
    on_side: int | None = None,
) -> tuple[Polynomial, Polynomial]:
    """A formula's numerator and denominator in lowest terms: in u and v, or along a side in t.

    >>> simplify("lambda[0]", sides=4)
    (u*v - u - v + 1, 1)
    """
    scope = _scope(sides, polygon, scheme, ())
    scope.sides, scope.degree, scope.side = _count("sides", sides), _count("degree", degree), on_side
    parts, notes = _native.simplify(formula, scope)
    warn(notes)
    above, below = (Polynomial._of(part, "uv" if on_side is None else "t") for part in parts)
    return above, below


def _span(counts: int | range | str | None) -> str | None:
    if isinstance(counts, range):
        if counts.step != 1:
            raise Error("a range of cases goes in steps of 1")
        return f"{counts.start}..{counts.stop - 1}"
    return None if counts is None or counts == "any" else str(counts)


@checked
def verify(
    claim: str | None = None,
    *,
    scheme: "SchemeLike | None" = None,
    sides: int | range | Literal["any"] | None = None,
    degree: int | range | None = None,
    polygon: "PolygonLike | None" = None,
    parameters: Parameters = (),
    certificate: bool = False,
    max_degree: int | None = None,
    max_pieces: int | None = None,
) -> Verdicts:
    """Decides one of `claims()` in some cases, by default its own. With only a `scheme`, all that apply to it.

    >>> [verdict.outcome for verdict in verify("gb-deficiency", sides=range(3, 6), degree=3)]
    ['refuted', 'proved', 'proved']
    """
    if claim is None and scheme is None:
        raise Error("name a claim, or a scheme for its report card")
    scope = _scope(sides, polygon, scheme, parameters)
    scope.certify = certificate
    scope.max_degree, scope.max_pieces = _count("max_degree", max_degree), _count("max_pieces", max_pieces)
    found = _native.verify(claim, _span(sides), _span(degree), scope)
    return Verdicts(verdict_of(verdict, latex, name, case) for (name, latex, case), verdict in found)


class Claim(NamedTuple):
    """An entry of the catalogue. `formula` is LaTeX, and `place` is where its paper has it."""

    name: str
    statement: str
    formula: str
    paper: str
    place: str


def claims() -> list[Claim]:
    """The papers' claims, and those that can be asked of any scheme."""
    return [Claim(*fields) for fields in _native.claims()]
