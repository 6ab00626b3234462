"""Keywords in the form in which the library's requests take them."""

from collections.abc import Callable, Iterable
from typing import Any

from ._native import Error
from ._numbers import native_of, point_of, text_of
from ._schemes import Polygon, json_of, native_polygon, native_scheme

_FORMS: dict[str, Callable[[Any], object]] = {
    "scheme": native_scheme,
    "options": json_of,
    "stretch": native_of,
    "range": lambda ends: ends if isinstance(ends, str) else ",".join(map(text_of, ends)),
    "view": lambda view: view if isinstance(view, str) else ",".join(str(float(angle)) for angle in view),
    **dict.fromkeys(["polygon", "to_polygon"], native_polygon),
    **dict.fromkeys(["middle", "shear"], point_of),
    **dict.fromkeys(["rotate", "shape", "sharpness", "tolerance"], text_of),
}


def _vertices(polygon: Any) -> Any:
    """A polygon, or its text if it is not made of constants. The library says what else is wrong with that."""
    if isinstance(polygon, Polygon) or not isinstance(polygon, Iterable):
        return polygon
    vertices = polygon if isinstance(polygon, str) else [list(vertex) for vertex in polygon]
    try:
        return Polygon(vertices)
    except Error:
        return vertices if isinstance(vertices, str) else " ".join(f"({','.join(map(text_of, v))})" for v in vertices)


def keywords(**given: Any) -> dict[str, object]:
    """Those that are not `None`. With `parameters`, a polygon may have formulas."""
    if given.get("parameters"):
        polygon = _vertices(given.pop("polygon", None))
        given["vertices" if isinstance(polygon, str) else "polygon"] = polygon
    return {name: _FORMS[name](own) if name in _FORMS else own for name, own in given.items() if own is not None}
