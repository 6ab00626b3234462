"""Meshes, figures and the viewer."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._calls import Path, Wrapper, checked
from ._keywords import keywords
from ._native import Error
from ._numbers import Exact, formula_of
from ._sampling import Doubles
from ._schemes import Domain, Label, PolygonLike, SchemeLike

Shading = Literal["isophotes", "mean", "gaussian", "plain"]
Direction = tuple[float, float]


class Mesh(NamedTuple):
    """Triangles over a surface. Each is a row of three positions among the vertices, counter-clockwise."""

    vertices: Doubles
    normals: Doubles
    triangles: NDArray[np.int64]


class Figure(Wrapper):
    """A picture, which a notebook shows."""

    _core: _native.Figure

    def __init__(self) -> None:
        raise Error("a Figure comes from a function such as plot_contours, or from a patch's plot")

    @property
    def svg(self) -> str:
        """The picture as an SVG document."""
        return self._core.svg()

    def write(self, path: Path) -> None:
        """Writes a .svg or .png file."""
        self._core.save(path)

    def _repr_svg_(self) -> str:
        return self.svg


class Pictured(Wrapper):
    """What can be meshed and drawn. A `view` is an azimuth and an elevation in degrees, with z upwards."""

    _core: _native.Document

    @checked
    def mesh(self, resolution: int | None = None) -> Mesh:
        """Triangles with so many segments on each side of a patch, by default 32. Seams share their vertices."""
        vertices, normals, triangles = _native.mesh(self._core, resolution)
        return Mesh(vertices.reshape(-1, 3), normals.reshape(-1, 3), triangles.reshape(-1, 3))

    @checked
    def write_mesh(
        self, path: Path, resolution: int | None = None, *, net: bool = False, format: str | None = None
    ) -> None:
        """Writes `mesh` as .obj, .ply or .stl. With `net`, it adds the control net as lines."""
        _native.write_mesh(self._core, path, keywords(resolution=resolution, net=net, format=format))

    @checked
    def plot(
        self, shading: Shading = "isophotes", *, view: Direction | None = None, title: str | None = None
    ) -> Figure:
        """A picture of the shaded surface."""
        return Figure._of(_native.Figure.of_surface(self._core, keywords(shading=shading, view=view, title=title)))

    @checked
    def plot_net(self, *, view: Direction | None = None, title: str | None = None) -> Figure:
        """A picture of the control net, over its surface."""
        return Figure._of(_native.Figure.of_surface(self._core, keywords(view=view, title=title)))

    @checked
    def view(
        self,
        path: Path | None = None,
        *,
        title: str | None = None,
        shading: Shading = "isophotes",
        check: bool = True,
        view: Direction | None = None,
        up: Literal["x", "y", "z"] = "z",
        range: tuple[Exact, Exact] | None = None,
        resolution: int | None = None,
    ) -> "View":
        """The viewer, for a notebook or in an .html file. With `check`, it marks the seams that are not proved G1.

        `up` is the axis that points upwards, and `range` has the curvatures at the ends of the legend.
        """
        given = keywords(title=title, shading=shading, unchecked=not check, view=view)
        given |= keywords(up=up, range=range, resolution=resolution)
        return View(_native.view(self._core, path, given))


@dataclass(frozen=True, repr=False)
class View:
    """A viewer, which a notebook shows."""

    _frame: str

    def _repr_html_(self) -> str:
        return self._frame


@checked
def plot_contours(
    formula: object,
    *,
    sides: int | None = None,
    polygon: "PolygonLike | None" = None,
    domain: Domain | None = None,
    rotate: Exact | None = None,
    bands: int = 20,
    title: str | None = None,
) -> Figure:
    """The contours of a formula in the language of `prove`."""
    given = keywords(sides=sides, polygon=polygon, domain=domain, rotate=rotate, bands=bands, title=title)
    return Figure._of(_native.Figure.of_formula(formula_of(formula), given))


@checked
def plot_blend(
    scheme: SchemeLike,
    label: Label,
    *,
    degree: int,
    sides: int | None = None,
    polygon: "PolygonLike | None" = None,
    domain: Domain | None = None,
    rotate: Exact | None = None,
    bands: int = 20,
    title: str | None = None,
) -> Figure:
    """The contours of one control point's blending function."""
    given = keywords(scheme=scheme, degree=degree, sides=sides, polygon=polygon, domain=domain, rotate=rotate)
    name = label if isinstance(label, str) else ",".join(map(str, label))
    return Figure._of(_native.Figure.of_blend(name, given | keywords(bands=bands, title=title)))


@checked
def plot_domain(
    *,
    sides: int | None = None,
    polygon: "PolygonLike | None" = None,
    domain: Domain | None = None,
    rotate: Exact | None = None,
    title: str | None = None,
) -> Figure:
    """A polygon, the unit square and the singular lines."""
    given = keywords(sides=sides, polygon=polygon, domain=domain, rotate=rotate, title=title)
    return Figure._of(_native.Figure.of_domain(given))


@checked
def plot_polygon(
    *,
    sides: int | None = None,
    polygon: "PolygonLike | None" = None,
    domain: Domain | None = None,
    rotate: Exact | None = None,
    split: bool = False,
    title: str | None = None,
) -> Figure:
    """A polygon with the numbers of its vertices and sides. With `split`, it is cut into the pieces of "quads"."""
    given = keywords(sides=sides, polygon=polygon, domain=domain, rotate=rotate, title=title)
    return Figure._of(_native.Figure.of_polygon(split, given))


@checked
def plot_labels(
    scheme: SchemeLike,
    *,
    degree: int,
    sides: int | None = None,
    polygon: "PolygonLike | None" = None,
    domain: Domain | None = None,
    rotate: Exact | None = None,
    title: str | None = None,
) -> Figure:
    """The labels of a scheme's control points, over its polygon."""
    given = keywords(scheme=scheme, degree=degree, sides=sides, polygon=polygon, domain=domain, rotate=rotate)
    return Figure._of(_native.Figure.of_labels(given | keywords(title=title)))
