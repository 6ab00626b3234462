"""Matrices between bases."""

from collections.abc import Iterable
from typing import Any, TypeAlias

from . import _native
from ._calls import checked
from ._keywords import keywords
from ._numbers import Exact, formula_of
from ._proofs import Parameters, declared
from ._schemes import Domain, PolygonLike, Scheme
from ._symbolic import Matrix

BasisLike: TypeAlias = str | tuple[Scheme, int] | Iterable[Any]


def basis_of(basis: BasisLike) -> str | tuple[_native.Kind, int]:
    match basis:
        case str():
            return basis
        case (Scheme() as scheme, degree):
            return scheme._core, degree
    return f"[{', '.join(map(formula_of, basis))}]"


@checked
def matrix(
    source: BasisLike,
    target: BasisLike | None = None,
    *,
    map: Any = None,
    fit: bool = False,
    keep: int | None = None,
    gram: int | None = None,
    digits: int | None = None,
    parameters: Parameters = (),
    sides: int | None = None,
    polygon: "PolygonLike | None" = None,
    domain: Domain | None = None,
    rotate: Exact | None = None,
    **options: Any,
) -> Matrix:
    """The matrix whose column k holds the k-th function of `source`, written in `target`.

    A basis is a text such as "bernstein(3)" or "gb(4)", a `Scheme` with its degree, or a list of formulas. If
    `target` does not span `source`, the `Error` names a function and a witness. The keywords are the flags of
    `polypatch matrix`, and any others are a scheme's options.

    >>> matrix("bernstein(2)", "bernstein(2)", map="a*t", parameters="a").at(a="1/2").tolist()
    [[1, 0, 0], [1/2, 1/2, 0], [1/4, 1/2, 1/4]]
    """
    given = keywords(map=None if map is None else formula_of(map), fit=fit, keep=keep, gram=gram)
    given |= keywords(parameters=declared(parameters), sides=sides, polygon=polygon, domain=domain, rotate=rotate)
    given |= keywords(digits=digits, options=options or None)
    return Matrix._of(_native.matrix(basis_of(source), None if target is None else basis_of(target), given))
