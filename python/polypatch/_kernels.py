"""A scheme's blending functions as an array, and as source code."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._calls import Path, checked
from ._keywords import keywords
from ._native import Error
from ._numbers import Exact
from ._sampling import Doubles
from ._schemes import Domain, PolygonLike, SchemeLike


def _order(derivatives: int) -> int:
    if derivatives not in (0, 1, 2):
        raise Error(f"the order of derivatives is 0, 1 or 2, not {derivatives!r}")
    return derivatives


@checked
def basis(
    scheme: SchemeLike,
    places: ArrayLike,
    *,
    degree: int,
    sides: int | None = None,
    derivatives: int = 0,
    outside: bool = False,
    polygon: "PolygonLike | None" = None,
    domain: Domain | None = None,
    rotate: Exact | None = None,
    **options: Any,
) -> Doubles:
    """The blending functions at places (u, v), in the order of the scheme's labels along the last axis.

    With `derivatives` of 1 or 2, the axis before that has the values, and then the derivatives by u, v, uu, uv and vv.
    At a corner where the formula is 0/0 they are the limits on the way from the centre. `outside` extrapolates.

    >>> basis("spatch", [(0.5, 0.25)], sides=4, degree=1).tolist()
    [[0.375, 0.375, 0.125, 0.125]]
    """
    points = np.asarray(places, dtype=float)
    if points.shape[-1:] != (2,):
        raise Error(f"the last axis of the places has u and v, but their shape is {points.shape}")
    given = keywords(scheme=scheme, sides=sides, degree=degree, polygon=polygon, domain=domain, rotate=rotate)
    given |= keywords(options=options or None, derivatives=_order(derivatives), outside=outside)
    values, count = _native.basis(np.ascontiguousarray(points.reshape(-1, 2)), given)
    return values.reshape(*points.shape[:-1], *([3 * derivatives] if derivatives else []), count)


@checked
def code(
    scheme: SchemeLike,
    path: Path | None = None,
    *,
    degree: int,
    sides: int | None = None,
    language: Literal["c", "rust", "python", "glsl", "wgsl"] | None = None,
    derivatives: int = 0,
    title: str | None = None,
    polygon: "PolygonLike | None" = None,
    domain: Domain | None = None,
    rotate: Exact | None = None,
    **options: Any,
) -> str:
    """Source code that evaluates a scheme. It is also written to a `path`, whose suffix picks the language; that is otherwise C.

    >>> "#define POLYPATCH_POINTS 20" in code("gregory", sides=5, degree=3)
    True
    """
    given = keywords(scheme=scheme, sides=sides, degree=degree, polygon=polygon, domain=domain, rotate=rotate)
    given |= keywords(options=options or None, derivatives=_order(derivatives), language=language, title=title)
    return _native.code(path, given)
