"""Exact computation with multi-sided Bézier patches.

>>> import polypatch as pp
>>> pp.coefficients("spatch", sides=5, degree=2).pieces[0].blends.shape
(15, 7, 7)
>>> pp.prove("sum(i, lambda[i]*x[i]) == u", sides="any", polygon="any").outcome
'proved'

An exact value may be an `int`, a `Fraction`, a `Decimal`, a SymPy number or text such as "1/3" and
"cos(pi/5)". A `float` means the decimal that Python prints for it, so 0.1 is 1/10.

Whatever is refused raises `Error`, whose `kind` is "invalid", "syntax", "undefined", "limit" or "io".
Long calls release the GIL, and stop on Ctrl-C.
"""

from ._algebra import Bezier, ExactArray, Polynomial
from ._bases import matrix
from ._documents import Conversion, Face, Nurbs, Patch, Piece, Ribbons, Seam, Surface, Table, TablePiece
from ._kernels import basis, code
from ._making import coefficients, dome, example, fill, patch, read, represent, spline, subdivide
from ._native import VERSION as __version__
from ._native import Error
from ._nets import BSpline, Net
from ._numbers import Number
from ._pictures import Figure, Mesh, plot_blend, plot_contours, plot_domain, plot_labels, plot_polygon
from ._proofs import Claim, claims, prove, simplify, verify
from ._reports import Report, report
from ._schemes import Polygon, Scheme
from ._solving import Algebraic, Interval, Solution, Solutions, conditions, enclose, solve
from ._symbolic import Matrix, SymbolicTable
from ._verdicts import Verdict, Verdicts, Witness

__all__ = [
    "Algebraic",
    "BSpline",
    "Bezier",
    "Claim",
    "Conversion",
    "Error",
    "ExactArray",
    "Face",
    "Figure",
    "Interval",
    "Matrix",
    "Mesh",
    "Net",
    "Number",
    "Nurbs",
    "Patch",
    "Piece",
    "Polygon",
    "Polynomial",
    "Report",
    "Ribbons",
    "Scheme",
    "Seam",
    "Solution",
    "Solutions",
    "Surface",
    "SymbolicTable",
    "Table",
    "TablePiece",
    "Verdict",
    "Verdicts",
    "Witness",
    "__version__",
    "basis",
    "claims",
    "code",
    "coefficients",
    "conditions",
    "dome",
    "enclose",
    "example",
    "fill",
    "matrix",
    "patch",
    "plot_blend",
    "plot_contours",
    "plot_domain",
    "plot_labels",
    "plot_polygon",
    "prove",
    "read",
    "report",
    "represent",
    "simplify",
    "solve",
    "spline",
    "subdivide",
    "verify",
]
