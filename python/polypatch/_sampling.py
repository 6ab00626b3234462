"""Points, derivatives, normals and curvatures."""

from decimal import Decimal
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._calls import Wrapper, checked
from ._native import Error
from ._numbers import Exact, Number, numbers_of, point_of

Doubles = NDArray[np.float64]
Order = Literal[1, 2]


def _checked(order: Order) -> Order:
    if order not in (1, 2):
        raise Error(f"the order of derivatives is 1 or 2, not {order!r}")
    return order


class Sampled(Wrapper):
    """What can be evaluated. Where there are several patches or B-spline faces, `patch` picks one, from 0.

    A piece of "quads" and a face have parameters of their own. `outside` extrapolates past the domain.
    """

    _core: _native.Document

    @cached_property
    def _samplers(self) -> dict[int | None, _native.Sampler]:
        return {}

    def _sampler(self, patch: int | None) -> _native.Sampler:
        if patch not in self._samplers:
            self._samplers[patch] = _native.Sampler.new(self._core, {"patch": patch})
        return self._samplers[patch]

    @checked
    def at(self, u: Exact, v: Exact, *, outside: bool = False, patch: int | None = None) -> tuple[Number, ...]:
        """The exact point, or its limit where the formula is 0/0. `outside` extrapolates past the domain."""
        return numbers_of(self._sampler(patch).jet(point_of((u, v)), {"outside": outside})[0])

    @checked
    def derivatives_at(
        self, u: Exact, v: Exact, order: Order = 1, *, outside: bool = False, patch: int | None = None
    ) -> list[tuple[Number, ...]]:
        """The exact point and its derivatives, in the order of `derivatives`."""
        given = {"outside": outside, "derivatives": _checked(order)}
        return [*map(numbers_of, self._sampler(patch).jet(point_of((u, v)), given))]

    @checked
    def decimals_at(
        self, u: Exact, v: Exact, bits: int, *, outside: bool = False, patch: int | None = None
    ) -> tuple[Decimal, ...]:
        """The point, correctly rounded to the digits that so many bits amount to."""
        return tuple(map(Decimal, self._sampler(patch).decimals(point_of((u, v)), bits, {"outside": outside})))

    def _rows(self, points: ArrayLike, wanted: tuple[int, bool, bool], outside: bool, patch: int | None) -> Doubles:
        """For each point the position, then the derivatives to an order, the normal and the curvatures as wanted."""
        places = np.require(points, np.float64, ["C", "A", "E"])
        if places.shape[-1:] != (2,):
            raise Error(f"the last axis must hold u and v, but the shape is {places.shape}")
        order, has_normal, has_curvatures = wanted
        width = (3, 9, 18)[order] + 3 * has_normal + 2 * has_curvatures
        return self._sampler(patch).run(places.reshape(-1, 2), wanted, bool(outside)).reshape(*places.shape[:-1], width)

    @checked
    def evaluate(self, points: ArrayLike, *, outside: bool = False, patch: int | None = None) -> Doubles:
        """x, y and z in doubles, at an array of points whose last axis is (u, v); see `at`."""
        return self._rows(points, (0, False, False), outside, patch)

    @checked
    def derivatives(
        self, points: ArrayLike, order: Order = 1, *, outside: bool = False, patch: int | None = None
    ) -> Doubles:
        """For each point the position and the derivatives by u and v; at order 2 also by uu, uv and vv."""
        rows = self._rows(points, (_checked(order), False, False), outside, patch)
        return rows.reshape(*rows.shape[:-1], 3 * order, 3)

    @checked
    def normals(self, points: ArrayLike, *, outside: bool = False, patch: int | None = None) -> Doubles:
        """The unit normals, or their exact limits where a side collapses; see `evaluate`."""
        return self._rows(points, (0, True, False), outside, patch)[..., 3:].copy()

    @checked
    def curvatures(self, points: ArrayLike, *, outside: bool = False, patch: int | None = None) -> Doubles:
        """The mean and the Gaussian curvature; see `evaluate`."""
        return self._rows(points, (0, False, True), outside, patch)[..., 3:].copy()
