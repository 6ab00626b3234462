"""Keywords in the form in which the library's requests take them."""

from collections.abc import Callable
from typing import Any

from ._numbers import native_of, point_of, text_of
from ._schemes import native_polygon, native_scheme

_FORMS: dict[str, Callable[[Any], object]] = {
    "scheme": native_scheme,
    "stretch": native_of,
    "view": lambda view: view if isinstance(view, str) else ",".join(str(float(angle)) for angle in view),
    **dict.fromkeys(["polygon", "to_polygon"], native_polygon),
    **dict.fromkeys(["middle", "shear"], point_of),
    **dict.fromkeys(["rotate", "shape", "sharpness", "tolerance"], text_of),
}


def keywords(**given: Any) -> dict[str, object]:
    """Those that are not `None`."""
    return {name: _FORMS[name](own) if name in _FORMS else own for name, own in given.items() if own is not None}
