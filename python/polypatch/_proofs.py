"""Statements of your own, and the papers' claims."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple, TypeAlias

from . import _native
from ._algebra import Polynomial
from ._calls import Path, checked, expect
from ._documents import Ribbons, Shape
from ._keywords import keywords
from ._native import Error
from ._numbers import Exact, formula_of, text_of
from ._schemes import Domain, PolygonLike, SchemeLike
from ._verdicts import Verdict, Verdicts, verdict_of

Parameters: TypeAlias = "str | Iterable[str] | Mapping[str, tuple[Exact | None, Exact | None] | None]"


def declared(parameters: Parameters) -> tuple[str, ...]:
    if not isinstance(parameters, Mapping):
        return tuple(parameters.split() if isinstance(parameters, str) else parameters)
    return tuple(
        name if ends is None else f"{name}=" + "..".join("" if end is None else text_of(end) for end in ends)
        for name, ends in parameters.items()
    )


def _scope(sides: str | None, polygon: "PolygonLike | None", parameters: Parameters) -> dict[str, object]:
    is_any = isinstance(polygon, str) and polygon == "any"
    own = None if is_any else polygon
    return keywords(side_span=sides, polygon=own, any_polygon=is_any, parameters=declared(parameters))


def _about(of: Shape | Ribbons | Path | None) -> dict[str, object]:
    if of is None or isinstance(of, str | os.PathLike):
        return keywords(of_file=of)
    expect("a patch, a surface or a file of one", of, Shape, Ribbons)
    return {"of": of._core}


def _sides(sides: object) -> str | None:
    """One number of sides, or "any"."""
    return None if sides is None else "any" if sides == "any" else str(_count("sides", sides))


def _effort(max_degree: int | None, max_pieces: int | None) -> dict[str, object]:
    return keywords(max_degree=_count("max_degree", max_degree), max_pieces=_count("max_pieces", max_pieces))


def _count(name: str, value: object) -> int | None:
    if value is not None and not 0 <= (value.__index__() if hasattr(value, "__index__") else -1) < 2**32:
        raise Error(f"`{name}` must be a count, not {value!r}")
    return None if value is None else value.__index__()  # type: ignore[attr-defined]


@checked
def prove(
    statement: object,
    *,
    of: Shape | Ribbons | Path | None = None,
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
    domain: Domain | None = None,
    rotate: Exact | None = None,
    **options: Any,
) -> Verdict:
    """Proves or refutes a statement, as text or as a SymPy relation, on a polygon or else on the unit square.

    `sides` and `polygon` may each be "any". With a `scheme` and a `degree`, the statement may name `blend[LABEL]`.
    With `of`, it may name a patch's X, Y and Z, and is meant for each patch of a surface; `scheme` then reads that net.
    `parameters` are written as "a e=0..1 r[]", or as a mapping of names to intervals. The other keywords are
    the flags of `polypatch prove`, or the scheme's options, which may be formulas in the parameters.

    >>> prove("e*B(3, 1, u) < 1/2", parameters={"e": (0, 1)}).outcome
    'proved'
    >>> prove("s[0] + h[0] <= 1", sides=5).witness.left
    11/10
    """
    given = _scope(_sides(sides), polygon, parameters) | _effort(max_degree, max_pieces)
    given |= keywords(scheme=scheme, degree=_count("degree", degree), domain=domain, rotate=rotate, on_side=on_side)
    given |= keywords(interior=interior, everywhere=everywhere, certificate=certificate, options=options or None)
    text = formula_of(statement)
    return verdict_of(_native.prove(text, given | _about(of)), _native.typeset(text))


@checked
def simplify(
    formula: str,
    *,
    of: Shape | Ribbons | Path | None = None,
    sides: int | None = None,
    polygon: "PolygonLike | None" = None,
    scheme: "SchemeLike | None" = None,
    degree: int | None = None,
    on_side: int | None = None,
    domain: Domain | None = None,
    rotate: Exact | None = None,
    parameters: Parameters = (),
    **options: Any,
) -> tuple[Polynomial, Polynomial]:
    """A formula's numerator and denominator in lowest terms: in u and v, or along a side in t.

    The `parameters` are further variables. A warning names the divisors that have one.

    >>> simplify("lambda[0]", sides=4)
    (u*v - u - v + 1, 1)
    """
    given = keywords(scheme=scheme, degree=_count("degree", degree), domain=domain, rotate=rotate, on_side=on_side)
    given |= keywords(options=options or None)
    if on_side is not None and all(own is None for own in (sides, polygon, scheme, of)):
        sides = 4  # That is the unit square.
    parts, names = _native.simplify(formula, given | _about(of) | _scope(_sides(sides), polygon, parameters))
    above, below = (Polynomial._of(part, names) for part in parts)
    return above, below


def _span(counts: int | range | str | None) -> str | None:
    if isinstance(counts, range):
        if counts.step != 1:
            raise Error("a range of cases goes in steps of 1")
        return f"{counts.start}..{counts.stop - 1}"
    return None if counts is None else str(counts)


@checked
def verify(
    claim: str | Iterable[str] | None = None,
    *,
    of: Shape | Ribbons | Path | None = None,
    scheme: "SchemeLike | None" = None,
    sides: int | range | Literal["any"] | None = None,
    degree: int | range | None = None,
    polygon: "PolygonLike | None" = None,
    parameters: Parameters = (),
    certificate: bool = False,
    max_degree: int | None = None,
    max_pieces: int | None = None,
    domain: Domain | None = None,
    control: bool = False,
) -> Verdicts:
    """Decides some of `claims()` in some cases, by default their own. With only a `scheme`, all that apply to it.

    With `of`, the claims are "regular", "facing" and "convex", about that patch or surface; by default the first two.
    With `control` it decides each claim's deliberately wrong variant, which should be refuted.

    >>> [verdict.outcome for verdict in verify("gb-deficiency", sides=range(3, 6), degree=3)]
    ['refuted', 'proved', 'proved']
    """
    names = [] if claim is None else [claim] if isinstance(claim, str) else list(claim)
    if not names and scheme is None and of is None:
        raise Error("name a claim, or a scheme for its report card")
    given = _scope(_span(sides), polygon, parameters) | _effort(max_degree, max_pieces)
    given |= keywords(scheme=scheme, domain=domain, control=control, certificate=certificate)
    given |= keywords(degree_span=None if _span(degree) == "any" else _span(degree))
    found = _native.verify(names, given | _about(of))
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
